package dev.streamfit.qoe;

import java.util.Arrays;
import java.util.List;

/** MDVQM as Zhang publishes it, with its two misprints corrected. */
public final class Mdvqm implements QualityModel {
  /** The coefficients' names, in the order that the constructor takes them. */
  public static final List<String> COEFFICIENTS =
      List.of("a0", "a1", "a2", "a3", "a4", "a5", "a_t", "b_t", "a_s", "b_s");

  /** Keeps a flat or frozen picture from making the slope infinite or zero. */
  private static final double MIN_ACTIVITY = 0.1;

  private final double[] a;
  private final double temporalDecay;
  private final double temporalWeight;
  private final double spatialDecay;
  private final double spatialWeight;
  private final Combination combination;

  public Mdvqm(double[] coefficients, Combination combination) {
    a = Arrays.copyOf(coefficients, 6);
    temporalDecay = coefficients[6];
    temporalWeight = coefficients[7];
    spatialDecay = coefficients[8];
    spatialWeight = coefficients[9];
    this.combination = combination;
  }

  @Override
  public double snrQuality(Content content, Candidate candidate, double bitsPerSecond) {
    double sa = Math.max(MIN_ACTIVITY, content.sa());
    double ta = Math.max(MIN_ACTIVITY, content.ta());
    // Eq. 3.39 and 3.40: bpp = bpp₀ · (1/SF)^P_S · (FR_max/FR)^P_T. The thesis prints SF for 1/SF.
    double bitsPerPixel =
        candidate.bitsPerSourcePixel(bitsPerSecond)
            * Math.pow(1 / candidate.areaRatio(), Math.exp(-spatialDecay * sa))
            * Math.pow(candidate.divisor(), Math.exp(-temporalDecay * ta));
    // Eq. 3.23: m = a2 · SA^a0 · TA^a1. The thesis prints the exponents the other way round.
    double slope = a[2] * Math.pow(sa, a[0]) * Math.pow(ta, a[1]);
    // Eq. 3.24.
    return 100 / (1 + Math.exp(-(slope * Math.log(bitsPerPixel) + a[3] * sa + a[4] * ta + a[5])));
  }

  @Override
  public double temporalFactor(Content content, Candidate candidate) {
    // Eq. 3.33, times TA above and below so that it holds at TA = 0.
    return (content.ta() + temporalWeight * candidate.sourceFps())
        / (content.ta() + temporalWeight * candidate.fps())
        / candidate.divisor();
  }

  @Override
  public double spatialFactor(Content content, Candidate candidate) {
    // Eq. 3.38: SCF = SF^(b_S · SA).
    return Math.pow(candidate.areaRatio(), spatialWeight * content.sa());
  }

  @Override
  public Combination combination() {
    return combination;
  }

  @Override
  public boolean readsCost() {
    return false;
  }
}
