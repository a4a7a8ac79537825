package dev.streamfit.packaging;

import dev.streamfit.io.Source;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.settings.Delivery;

/**
 * Video as the engine is given it.
 *
 * @param startUs with {@code endUs}, the part that is wanted, on the source's clock
 * @param windowed whether the source has more than that
 * @param shiftUs what is added to the source's times to give the segment's
 */
record EngineInput(Source source, long startUs, long endUs, boolean windowed, long shiftUs) {
  /** Far from both ends of MPEG-TS's clock, so that nothing wraps while FFmpeg looks. */
  static final long SAFE_START_US = 1000 * Times.US_PER_SECOND;

  /**
   * The whole seconds, which every clock counts exactly, that lie between a safe start and this
   * time.
   */
  static long shiftFor(long startUs) {
    return Math.floorDiv(startUs, Times.US_PER_SECOND) * Times.US_PER_SECOND - SAFE_START_US;
  }

  Delivery delivery() {
    return new Delivery(
        windowed ? startUs : Long.MIN_VALUE, windowed ? endUs : Long.MAX_VALUE, true, true);
  }

  double seconds() {
    return Times.seconds(endUs - startUs);
  }
}
