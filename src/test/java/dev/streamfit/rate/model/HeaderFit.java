package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.transcode.X264Statistics.Truth;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Fits weights of terms to one of the three kinds of bits in x264's statistics.
 *
 * @param kind the index into {@link Truth#bits}
 */
public record HeaderFit(String name, int kind, List<BitTerm> terms) {
  public static final HeaderFit TEXTURE =
      new HeaderFit(
          "texture, CBP and QP bits",
          0,
          List.of(
              BitTerm.COEFFICIENTS,
              BitTerm.INTRA_COEFFICIENTS,
              BitTerm.LEVEL_BITS,
              BitTerm.NON_ZERO_MACROBLOCKS,
              BitTerm.ZERO_MACROBLOCKS,
              BitTerm.QP_CHANGES,
              BitTerm.LEADING_ZEROS,
              BitTerm.NON_ZERO_BLOCKS));
  public static final HeaderFit MOTION =
      new HeaderFit(
          "motion, type and intra bits",
          1,
          List.of(
              BitTerm.NON_ZERO_VECTOR_DIFFERENCES,
              BitTerm.ZERO_VECTOR_DIFFERENCES,
              BitTerm.VECTOR_DIFFERENCE_BITS,
              BitTerm.INTER_MACROBLOCKS,
              BitTerm.INTRA_MACROBLOCKS,
              BitTerm.INTRA_4X4_MACROBLOCKS));
  public static final HeaderFit OTHER =
      new HeaderFit("slice and skip bits", 2, List.of(BitTerm.SKIP_CHANGES, BitTerm.SLICES));

  /** Keeps a frame with next to no bits from ruling the fit. */
  private static final double MIN_FRAME_BITS = 3000;

  /** Least squares on errors relative to each frame's size. */
  public Map<BitTerm, Double> weights(List<Truth> frames) {
    return WeightFit.nonNegative(terms, frames.stream().map(this::row).toList());
  }

  private WeightFit.Row row(Truth frame) {
    double scaleBits = Arrays.stream(frame.bits()).sum() + MIN_FRAME_BITS;
    return new WeightFit.Row(frame.counts()::get, frame.bits()[kind], scaleBits);
  }

  /** The weights that the controller starts from. */
  public Map<BitTerm, Double> shippedWeights() {
    Map<BitTerm, Double> weights = StartingWeights.LOW_LATENCY.of(RateModel.RHO);
    weights.keySet().retainAll(terms);
    return weights;
  }

  /** Zhang's Eq. 4.11. */
  public double rSquared(Map<BitTerm, Double> weights, List<Truth> frames) {
    double mean = frames.stream().mapToInt(frame -> frame.bits()[kind]).average().orElseThrow();
    double residual = 0;
    double total = 0;
    for (Truth frame : frames) {
      residual += Math.pow(frame.bits()[kind] - WeightFit.bits(weights, frame.counts()::get), 2);
      total += Math.pow(frame.bits()[kind] - mean, 2);
    }
    return 1 - residual / total;
  }
}
