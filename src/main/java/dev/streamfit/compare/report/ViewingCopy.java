package dev.streamfit.compare.report;

import dev.streamfit.compare.AlignedPairs;
import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.FrameFeed;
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

/**
 * Copies of videos that any browser plays: H.264 in MP4 at the reference's size, with next to no
 * further loss.
 */
public final class ViewingCopy {
  /** Frequent key frames and no reordering make stepping quick. */
  private static final String NEARLY_LOSSLESS = "crf=12:keyint=24:bframes=0:psy=0";

  private ViewingCopy() {}

  /** Copies the start of a video with its own timing, as a viewer would get it, and no sound. */
  public static void write(Source video, Source reference, long maxUs, Path file) {
    VideoInfo like;
    try (FrameFeed feed = new FrameFeed(reference)) {
      like = feed.info();
    }
    try (FrameFeed feed = new FrameFeed(video);
        ClipWriter writer = writer(file, like, feed.info())) {
      feed.start(like.size(), PictureCorrection.NONE, FrameFeed.Content.COLOUR);
      for (FrameFeed.TimedPicture shot = feed.next();
          shot != null && shot.timeUs < maxUs;
          shot = feed.next()) {
        writer.write(shot.picture, shot.timeUs, shot.durationUs);
      }
      writer.finish();
    }
  }

  /**
   * Copies a video frame for frame on the reference's clock, black where it has nothing to show.
   */
  static void writeAligned(Comparison video, Path file, AlignedPairs.Visitor visitor) {
    FrameTimeline clock = video.referenceTimeline();
    Picture black = Picture.blank(video.referenceInfo().size());
    Arrays.fill(black.cb().samples(), (byte) 128);
    Arrays.fill(black.cr().samples(), (byte) 128);
    try (ClipWriter writer = writer(file, video.referenceInfo(), video.info())) {
      IntConsumer fill = frame -> writer.write(black, clock.timeUs(frame), clock.durationUs(frame));
      IntStream.range(0, video.firstFrame()).forEach(fill);
      video
          .pairs()
          .forEach(
              FrameFeed.Content.COLOUR,
              (pair, reference, distorted) -> {
                int frame = video.firstFrame() + pair;
                writer.write(distorted.picture, clock.timeUs(frame), clock.durationUs(frame));
                visitor.visit(pair, reference, distorted);
              });
      IntStream.range(video.firstFrame() + video.alignment().frames(), clock.count()).forEach(fill);
      writer.finish();
    }
  }

  private static ClipWriter writer(Path file, VideoInfo reference, VideoInfo own) {
    VideoInfo like =
        new VideoInfo(
            reference.size(),
            reference.pixelAspect(),
            reference.frameRate(),
            own.colour(),
            0,
            0,
            true,
            true);
    return new ClipWriter(
        Muxer.toFile(file.toString(), file, Container.MP4),
        like,
        NEARLY_LOSSLESS,
        Runtime.getRuntime().availableProcessors());
  }
}
