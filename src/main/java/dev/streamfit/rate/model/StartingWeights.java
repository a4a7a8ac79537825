package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.TermCounts;

/**
 * The bits per {@link BitTerm} that a model starts from, before it learns from packets. Those for
 * low latency come from {@code bin/bench header-model}; a term that the fit drops keeps a tenth of
 * a bit.
 */
public final class StartingWeights {
  /** The thesis's θ and γ_mot, where its rival models start. */
  private static final double THETA = 5.4;

  private static final double GAMMA = 10.3;

  private StartingWeights() {}

  /** For frames whose every macroblock is analysed against the reconstruction. */
  public static TermCounts lowLatency(RateModel model) {
    return model == RateModel.RHO
        ? of(
            4.2, 3.82, 0.99, 6.03, 2.5, 10.19, 3.04, 0.1, 2.05, 0, 0.1, 4.74, 2.38, 201, 0.5, 0.9,
            16.07)
        : rival(model);
  }

  /** For sampled I frames. */
  static TermCounts intra(RateModel model) {
    return model == RateModel.RHO
        ? of(0, 4.46, 0.6, 8, 0, 0, 0, 0, 0, 0, 0, 15, 0, 200)
        : rival(model);
  }

  /** For sampled P frames. */
  static TermCounts pFrame(RateModel model) {
    return model == RateModel.RHO
        ? of(2.4, 2.9, 3.9, 10.3, 1.9, 0, 2.9, 0.95, 1.15, 0, 1.85, 12, 2.8, 140)
        : rival(model);
  }

  /** For sampled B frames. */
  static TermCounts bFrame(RateModel model) {
    return model == RateModel.RHO
        ? of(0.5, 0.5, 1.2, 32, 0.4, 0, 1.3, 0.3, 0.35, 0, 0.4, 0.4, 1.3, 110)
        : rival(model);
  }

  private static TermCounts rival(RateModel model) {
    TermCounts weights = new TermCounts();
    double theta = model == RateModel.RHO_MV ? THETA : 2 * THETA;
    weights.add(BitTerm.COEFFICIENTS, theta);
    weights.add(BitTerm.INTRA_COEFFICIENTS, theta);
    weights.add(BitTerm.VECTORS, model == RateModel.RHO_MV ? GAMMA / 2 : 0);
    return weights;
  }

  /** In the order of {@link BitTerm}. */
  private static TermCounts of(double... bitsPerCount) {
    TermCounts weights = new TermCounts();
    System.arraycopy(bitsPerCount, 0, weights.values(), 0, bitsPerCount.length);
    return weights;
  }
}
