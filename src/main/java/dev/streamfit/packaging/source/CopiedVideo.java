package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.StoredFrames;
import java.util.List;
import java.util.stream.IntStream;

/** A file's own H.264, cut at its key frames. */
public final class CopiedVideo {
  /** The index tells a key frame's time this closely, even where the frame rate varies. */
  private static final long KEY_TOLERANCE_US = 250_000;

  /** Chosen: an encoder that opens some groups of pictures opens most, so a few show it. */
  private static final int CHECKED_SEGMENTS = 6;

  private AvcConfig config;

  private CopiedVideo(Source source, SegmentedFile file, SegmentTable table) {
    config =
        SegmentedFile.avcConfigOf(file.info())
            .filter(unused -> table.onKeyFrames())
            .orElseThrow(() -> Failures.usage(source.name() + ": its video cannot be copied"));
  }

  /**
   * Whether some segments from across the file, the last among them, start with an IDR frame under
   * the file's first parameter sets.
   */
  public static boolean canBeEntered(Source source, SegmentedFile file) {
    SegmentTable table = file.table(Segmentation.KEY_FRAMES);
    CopiedVideo video = new CopiedVideo(source, file, table);
    AvcConfig first = video.config;
    int last = table.count() - 1;
    try (Demuxer demuxer = new Demuxer(source, false)) {
      for (int segment :
          IntStream.rangeClosed(0, CHECKED_SEGMENTS)
              .map(at -> at * last / CHECKED_SEGMENTS)
              .distinct()
              .toArray()) {
        try (Packet key =
            StoredFrames.keyFrame(demuxer, table.startUs(segment) + KEY_TOLERANCE_US)) {
          List<byte[]> nals =
              key == null ? List.of() : NalUnits.fromAnnexB(video.toAnnexB(key).data());
          if (NalUnits.first(nals, NalUnits.IDR).isEmpty()
              || !NalUnits.first(nals, NalUnits.SPS).map(first::has).orElse(false)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /**
   * A segment's frames in Annex B, in decoding order; none unless a decoder can start with them.
   */
  static StoredFrames.Run frames(
      Source source, SegmentedFile file, SegmentTable table, int segment) {
    CopiedVideo video = new CopiedVideo(source, file, table);
    long fromUs = table.startUs(segment) - KEY_TOLERANCE_US;
    long toUs = table.isLast(segment) ? Long.MAX_VALUE : table.endUs(segment) - KEY_TOLERANCE_US;
    try (Demuxer demuxer = new Demuxer(source, false)) {
      StoredFrames.Run run = StoredFrames.video(demuxer, fromUs, toUs, video::toAnnexB);
      List<CodedFrame> frames =
          run.frames().stream()
              .dropWhile(frame -> !frame.key() || frame.timeUs() < fromUs)
              .toList();
      boolean enters =
          !frames.isEmpty()
              && NalUnits.first(NalUnits.fromAnnexB(frames.get(0).data()), NalUnits.IDR)
                  .isPresent();
      return new StoredFrames.Run(enters ? frames : List.of(), run.nextKeyUs());
    }
  }

  /** Follows an MP4 from one sample entry to the next. */
  private CodedFrame toAnnexB(Packet packet) {
    byte[] announced = packet.newExtradata();
    try {
      config = announced.length == 0 ? config : new AvcConfig(announced);
    } catch (IllegalArgumentException damaged) {
      // The parameter sets before it are the best that there is.
    }
    return config.toAnnexB(StoredFrames.coded(packet));
  }
}
