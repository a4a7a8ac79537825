package dev.streamfit.rate.model;

import dev.streamfit.rate.x264.Quantiser;
import java.util.List;

/**
 * What the video near one moment costs at its own size, at half its width and at a quarter, and by
 * interpolation at any other.
 *
 * @param meanFrames by size, largest first
 * @param intraFrames likewise
 */
public record CostSample(long timeUs, List<BitCurve> meanFrames, List<BitCurve> intraFrames) {
  /** Keeping every nth frame makes each dearer by n to this power. */
  public static final double FRAME_DROP_EXPONENT = 0.6;

  /**
   * The bits of a mean frame, with the sides scaled and only every {@code divisor}th frame kept.
   */
  public double frameBits(double scale, int divisor, double qp) {
    return interpolate(meanFrames, scale, qp) * Math.pow(divisor, FRAME_DROP_EXPONENT);
  }

  public double intraBits(double scale, double qp) {
    return interpolate(intraFrames, scale, qp);
  }

  private static double interpolate(List<BitCurve> bySize, double scale, double qp) {
    double level = -Quantiser.log2(scale);
    if (bySize.size() == 1) {
      return bySize.get(0).at(qp) * scale;
    }
    int larger = Math.max(0, Math.min(bySize.size() - 2, (int) level));
    double from = bySize.get(larger).at(qp) + 1;
    double to = bySize.get(larger + 1).at(qp) + 1;
    return from * Math.pow(to / from, level - larger);
  }
}
