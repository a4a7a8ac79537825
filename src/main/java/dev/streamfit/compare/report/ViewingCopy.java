package dev.streamfit.compare.report;

import dev.streamfit.compare.AlignedPairs;
import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.FrameFeed;
import dev.streamfit.compare.TimedPicture;
import dev.streamfit.compare.align.FrameTimeline;
import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.write.ClipWriter;
import dev.streamfit.media.write.Muxer;
import dev.streamfit.picture.Picture;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Nearly lossless copies that any browser plays: H.264 in MP4, at the reference's size. */
public final class ViewingCopy {
  /** Frequent key frames and no reordering make stepping quick. */
  private static final String NEARLY_LOSSLESS = "crf=12:keyint=24:bframes=0:psy=0";

  private ViewingCopy() {}

  /** Copies the start of a video with its own timing and no audio. */
  public static void write(Source video, Source reference, long maxUs, Path file) {
    VideoInfo like;
    try (FrameFeed feed = FrameFeed.open(reference)) {
      like = feed.info();
    }
    try (FrameFeed feed = FrameFeed.open(video);
        ClipWriter writer = writer(file, like, feed.info())) {
      feed.start(like.size(), PictureCorrection.NONE, FrameFeed.Content.COLOUR);
      TimedPicture frame;
      while ((frame = feed.next()) != null && frame.timeUs() < maxUs) {
        writer.write(frame.picture(), frame.timeUs(), frame.durationUs());
      }
      writer.finish();
    }
  }

  /** Copies a video onto the reference's timeline, with black outside the overlap. */
  static void writeAligned(Comparison video, Path file, AlignedPairs.Visitor visitor) {
    FrameTimeline timeline = video.referenceTimeline();
    Picture black = Picture.blank(video.referenceInfo().size());
    Arrays.fill(black.cb().samples(), (byte) 128);
    Arrays.fill(black.cr().samples(), (byte) 128);
    try (ClipWriter writer = writer(file, video.referenceInfo(), video.info())) {
      IntConsumer fill =
          frame -> writer.write(black, timeline.timeUs(frame), timeline.durationUs(frame));
      IntStream.range(0, video.firstFrame()).forEach(fill);
      AlignedPairs.Visitor copy =
          (pair, reference, distorted) -> {
            int frame = video.firstFrame() + pair;
            writer.write(distorted.picture(), timeline.timeUs(frame), timeline.durationUs(frame));
            visitor.visit(pair, reference, distorted);
          };
      video.pairs().forEach(FrameFeed.Content.COLOUR, copy);
      IntStream.range(video.endFrame(), timeline.count()).forEach(fill);
      writer.finish();
    }
  }

  private static ClipWriter writer(Path file, VideoInfo like, VideoInfo own) {
    VideoInfo format =
        new VideoInfo(
            like.size(), like.pixelAspect(), like.frameRate(), own.colour(), 0, 0, true, true);
    Muxer muxer = Muxer.toFile(file.toString(), file, Container.MP4);
    return new ClipWriter(
        muxer, format, NEARLY_LOSSLESS, Runtime.getRuntime().availableProcessors());
  }
}
