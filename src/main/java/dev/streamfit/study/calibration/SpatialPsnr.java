package dev.streamfit.study.calibration;

import dev.streamfit.activity.Activity;
import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;

/** SPSNR: the mean luma PSNR of the frames that an encode kept, at its own size. */
final class SpatialPsnr {
  /** Every fifth frame is measured: an odd step samples I, P and B frames alike. */
  private static final int FRAME_STEP = 5;

  private static final double IDENTICAL_DB = 100;

  private SpatialPsnr() {}

  static double of(Path reference, Path encode) {
    try (FrameReader original = FrameReader.open(Source.of(reference));
        FrameReader coded = FrameReader.open(Source.of(encode));
        Scaler scaler = new Scaler(coded.info().size(), Scaler.Filter.LANCZOS)) {
      Plane expected = Picture.blank(coded.info().size()).luma();
      Plane found = expected.copy();
      long shiftUs =
          original.info().startUs()
              - coded.info().startUs()
              - original.info().frameDurationUs() / 2;
      DoubleSummaryStatistics decibels = new DoubleSummaryStatistics();
      int index = 0;
      for (Frame next = coded.next(); next != null; next = coded.next()) {
        try (Frame frame = next) {
          if (index++ % FRAME_STEP == 0
              && copyFirstFrom(frame.timeUs() + shiftUs, original, scaler, expected)) {
            frame.copyLumaTo(found);
            // A codec's mean error is zero, so the deviation of the difference is its RMS.
            decibels.accept(
                Math.min(
                    IDENTICAL_DB, 20 * Math.log10(255 / Activity.temporal(expected, found, 1))));
          }
        }
      }
      return decibels.getAverage();
    }
  }

  private static boolean copyFirstFrom(long timeUs, FrameReader reader, Scaler scaler, Plane into) {
    reader.skipUnreferencedBefore(timeUs);
    for (Frame next = reader.next(); next != null; next = reader.next()) {
      try (Frame frame = next) {
        if (frame.timeUs() >= timeUs) {
          try (Frame scaled = scaler.scale(frame)) {
            scaled.copyLumaTo(into);
          }
          return true;
        }
      }
    }
    return false;
  }
}
