package dev.streamfit.transcode;

import java.util.function.DoubleToLongFunction;

/**
 * Encodes again with a lower aim while the result is too large: the last resort for a video that is
 * too short or too odd to steer.
 *
 * @param aimShare the share of the limit that a retry should come to
 * @param maxRetryRatio a retry that keeps more than this of the size before it is the last
 */
public record SizeLimit(long maxBytes, double aimShare, int maxTries, double maxRetryRatio) {
  /**
   * Returns the size of the last try, which is over the limit if none fitted.
   *
   * @param encode encodes with the aim times a factor, which starts at 1, and returns the size
   */
  public long fit(DoubleToLongFunction encode) {
    double factor = 1;
    long previousBytes = Long.MAX_VALUE;
    for (int tries = 1; ; tries++) {
      long bytes = encode.applyAsLong(factor);
      if (bytes <= maxBytes || tries >= maxTries || bytes > maxRetryRatio * previousBytes) {
        return bytes;
      }
      // Each miss shows that the size follows the aim only weakly, so the steps grow.
      factor *= Math.pow(aimShare * Math.max(1, maxBytes) / bytes, tries);
      previousBytes = bytes;
    }
  }
}
