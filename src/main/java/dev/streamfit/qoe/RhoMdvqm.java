package dev.streamfit.qoe;

import java.util.List;

/**
 * MDVQM's structure, with the rate measured against what the ρ analysis says the content costs.
 * Every input is per pixel, so none depends on the picture's size.
 */
public final class RhoMdvqm implements QualityModel {
  /** The coefficients' names, in the order that the constructor takes them. */
  public static final List<String> COEFFICIENTS =
      List.of(
          "snr_offset",
          "snr_headroom",
          "snr_inheritance",
          "snr_resampling",
          "spatial_offset",
          "spatial_power",
          "spatial_detail",
          "temporal_fps",
          "temporal_power");

  /** Where a fit starts. */
  static final List<Double> STARTING_COEFFICIENTS =
      List.of(1.0, 1.0, 0.0, 0.0, -2.5, 2.0, 0.5, 12.0, 2.5);

  // What ordinary footage has. Features are taken relative to these, which keeps the fit well
  // conditioned.
  private static final double TYPICAL_INHERITANCE = 1;
  private static final double TYPICAL_DETAIL = 4;

  private static final double MIN_DETAIL = 0.3;

  /**
   * From here on, motion is plain enough that more of it does not make lost frames more visible.
   */
  private static final double SATURATING_TA = 3;

  /** Even a near-still picture has a cursor or a pair of lips. */
  private static final double MIN_MOTION_SHARE = 0.5;

  /** Keeping every nth frame multiplies the rate at one quantiser by n to this power. */
  private static final double FRAME_DROP_EXPONENT = -0.4;

  private final double[] c;
  private final Combination combination;

  public RhoMdvqm(double[] coefficients, Combination combination) {
    c = coefficients.clone();
    this.combination = combination;
  }

  @Override
  public double snrQuality(Content content, Candidate candidate, double bitsPerSecond) {
    // Eq. 3.24, with ln(bpp) replaced by the headroom: ln(bpp ÷ the candidate's own cost).
    double cost =
        content.costAt(candidate.scale()) * Math.pow(candidate.divisor(), FRAME_DROP_EXPONENT);
    double headroom = Math.log(candidate.bitsPerSourcePixel(bitsPerSecond) / cost);
    // Any scaling gives up the source's own block grid and whole-pixel motion.
    double resampling = candidate.areaRatio() < 1 ? 1 : 0;
    double logit =
        c[0]
            + c[1] * headroom
            + c[2] * (content.inheritance() - TYPICAL_INHERITANCE)
            + c[3] * resampling;
    return 100 / (1 + Math.exp(-logit));
  }

  @Override
  public double spatialFactor(Content content, Candidate candidate) {
    // Eq. 3.38 falls evenly with each halving; real losses start small and grow.
    double halvings = -Math.log(candidate.scale()) / Math.log(2);
    double detail = Math.max(MIN_DETAIL, content.detail()) / TYPICAL_DETAIL;
    return halvings <= 0
        ? 1
        : Math.exp(-Math.exp(c[4]) * Math.pow(detail, c[6]) * Math.pow(halvings, c[5]));
  }

  @Override
  public double temporalFactor(Content content, Candidate candidate) {
    // Eq. 3.33 is (1 + k/FR_max) ÷ (1 + k/FR). Viewers' ratings fall more steeply, hence the power.
    double motion =
        MIN_MOTION_SHARE + (1 - MIN_MOTION_SHARE) * -Math.expm1(-content.ta() / SATURATING_TA);
    double knee = Math.abs(c[7]) * motion;
    return (1 + Math.pow(knee / candidate.sourceFps(), c[8]))
        / (1 + Math.pow(knee / candidate.fps(), c[8]));
  }

  @Override
  public Combination combination() {
    return combination;
  }

  @Override
  public boolean readsCost() {
    return true;
  }
}
