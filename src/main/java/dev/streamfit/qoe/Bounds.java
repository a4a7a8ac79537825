package dev.streamfit.qoe;

import dev.streamfit.io.Failures;
import dev.streamfit.picture.Size;
import org.jspecify.annotations.Nullable;

/**
 * The user's limits on the candidates.
 *
 * @param mode the one mode allowed, or null for any
 */
public record Bounds(@Nullable Mode mode, int maxHeight, double minFps, double maxFps) {
  public static final Bounds NONE =
      new Bounds(null, Integer.MAX_VALUE, 0, Double.POSITIVE_INFINITY);

  /** Lets 30 admit 30.03 fps, and 15 admit 14.985. */
  private static final double FPS_TOLERANCE = 1.002;

  public Bounds {
    if (!isValidHeight(maxHeight)) {
      throw Failures.usage("a height must be at least 16, not " + maxHeight);
    }
    if (!isValidFpsRange(minFps, maxFps)) {
      throw Failures.usage(minFps + " to " + maxFps + " is not a range of frame rates");
    }
  }

  /** A picture is at least one macroblock high. */
  public static boolean isValidHeight(int maxHeight) {
    return maxHeight >= 16;
  }

  /** The slowest video has a frame every ten seconds. */
  public static boolean isValidFpsRange(double minFps, double maxFps) {
    return minFps >= 0 && maxFps >= 0.1 && minFps <= maxFps;
  }

  boolean allowsFps(double fps) {
    return fps * FPS_TOLERANCE >= minFps;
  }

  int minDivisor(double sourceFps) {
    return Math.max(1, (int) Math.ceil(sourceFps / (maxFps * FPS_TOLERANCE)));
  }

  /** Whether the source as it is keeps to these limits. */
  public boolean allowsSource(Size size, double fps) {
    return (mode == null || mode == Mode.SNR) && size.height() <= maxHeight && minDivisor(fps) == 1;
  }
}
