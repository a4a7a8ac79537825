package dev.streamfit.rate.model;

import dev.streamfit.rate.x264.Quantiser;
import java.util.List;

/**
 * What the video near one moment costs at full, half and quarter size, and between those sizes.
 *
 * @param meanFrames the mean of a group's P and B frames, by size, largest first
 * @param intraFrames an I frame, in the same order
 */
public record CostSample(long timeUs, List<BitCurve> meanFrames, List<BitCurve> intraFrames) {
  /** Chosen: keeping every nth frame makes each cost n to this power as much. */
  private static final double FRAME_DROP_EXPONENT = 0.6;

  /** The bits of a mean frame, with the sides scaled and one frame in {@code divisor} kept. */
  public double frameBits(double scale, int divisor, double qp) {
    return interpolate(meanFrames, scale, qp) * Math.pow(divisor, FRAME_DROP_EXPONENT);
  }

  public double intraBits(double scale, double qp) {
    return interpolate(intraFrames, scale, qp);
  }

  private static double interpolate(List<BitCurve> bySize, double scale, double qp) {
    double halvings = -Quantiser.log2(scale);
    if (bySize.size() == 1) {
      return bySize.get(0).at(qp) * scale;
    }
    int larger = Math.max(0, Math.min(bySize.size() - 2, (int) halvings));
    // Geometric interpolation; one bit more keeps it defined where a curve is zero.
    double from = bySize.get(larger).at(qp) + 1;
    double to = bySize.get(larger + 1).at(qp) + 1;
    return from * Math.pow(to / from, halvings - larger);
  }
}
