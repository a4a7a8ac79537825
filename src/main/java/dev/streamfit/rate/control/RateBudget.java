package dev.streamfit.rate.control;

import dev.streamfit.picture.Times;

/**
 * How freely bits may move in time.
 *
 * @param endUs when the video is expected to end; {@code Long.MAX_VALUE} if that is not known
 * @param horizonUs how far ahead a debt is repaid; {@code Long.MAX_VALUE} to settle only the total
 * @param maxSavedUs how much of the target's time may be saved up for later, short of settling only
 *     the total
 * @param maxBitsPerSecond the most over any two seconds; 0 for twice the target
 */
public record RateBudget(long endUs, long horizonUs, long maxSavedUs, double maxBitsPerSecond) {
  /** The stretch over which the peak rate is measured. */
  public static final long PEAK_WINDOW_US = 2 * Times.US_PER_SECOND;

  boolean settlesOnlyTotal() {
    return horizonUs == Long.MAX_VALUE;
  }

  /** A link cannot save up for long the bits that it did not carry. */
  double maxSavedBits(double targetBitsPerSecond) {
    return settlesOnlyTotal()
        ? Double.POSITIVE_INFINITY
        : targetBitsPerSecond * Times.seconds(maxSavedUs);
  }

  long planEndUs(long nowUs) {
    return settlesOnlyTotal() ? endUs : Math.min(endUs, nowUs + horizonUs);
  }

  double peakBitsPerSecond(double targetBitsPerSecond) {
    return maxBitsPerSecond > 0 ? maxBitsPerSecond : 2 * targetBitsPerSecond;
  }
}
