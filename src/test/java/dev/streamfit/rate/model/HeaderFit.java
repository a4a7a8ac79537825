package dev.streamfit.rate.model;

import dev.streamfit.io.Json;
import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.transcode.X264Statistics.Truth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** Fits weights of terms to one of the three kinds of bits in x264's statistics. */
public record HeaderFit(String name, int kind, List<BitTerm> terms) {
  public static final HeaderFit TEXTURE =
      of("texture, CBP and QP bits", 0, BitTerm.Part.TEXTURE, BitTerm.Part.CBP, BitTerm.Part.QP);
  public static final HeaderFit MOTION =
      of(
          "motion, type and intra bits",
          1,
          BitTerm.Part.MOTION,
          BitTerm.Part.TYPE,
          BitTerm.Part.INTRA);
  public static final HeaderFit OTHER = of("slice and skip bits", 2, BitTerm.Part.SLICE);

  /** Keeps a frame with next to no bits from ruling the fit. */
  private static final double LEAST_FRAME_BITS = 3000;

  private static HeaderFit of(String name, int kind, BitTerm.Part... parts) {
    return new HeaderFit(
        name,
        kind,
        Arrays.stream(BitTerm.values())
            .filter(term -> term != BitTerm.VECTORS && List.of(parts).contains(term.part()))
            .toList());
  }

  /**
   * Least squares on errors relative to the frame's size, leaving out terms that would be negative.
   */
  public Map<BitTerm, Double> weights(List<Truth> frames) {
    List<BitTerm> used = new ArrayList<>(terms);
    while (true) {
      double[][] counts = new double[frames.size()][];
      double[] bits = new double[frames.size()];
      for (int row = 0; row < bits.length; row++) {
        Truth frame = frames.get(row);
        double size = Arrays.stream(frame.bits()).sum() + LEAST_FRAME_BITS;
        counts[row] = used.stream().mapToDouble(term -> frame.counts().get(term) / size).toArray();
        bits[row] = frame.bits()[kind] / size;
      }
      var solution =
          new SingularValueDecomposition(new Array2DRowRealMatrix(counts))
              .getSolver()
              .solve(new ArrayRealVector(bits));
      if (solution.getMinValue() >= 0 || used.size() == 1) {
        Map<BitTerm, Double> weights = new EnumMap<>(BitTerm.class);
        used.forEach(
            term -> weights.put(term, Json.round(solution.getEntry(used.indexOf(term)), 2)));
        return weights;
      }
      used.remove(solution.getMinIndex());
    }
  }

  /** The weights that the controller starts from. */
  public Map<BitTerm, Double> shippedWeights() {
    return terms.stream()
        .collect(Collectors.toMap(term -> term, StartingWeights.lowLatency(RateModel.RHO)::get));
  }

  /** Eq. 4.11. */
  public double rSquared(Map<BitTerm, Double> weights, List<Truth> frames) {
    double mean = frames.stream().mapToInt(frame -> frame.bits()[kind]).average().orElseThrow();
    double residual = 0;
    double total = 0;
    for (Truth frame : frames) {
      double predicted =
          weights.entrySet().stream()
              .mapToDouble(weight -> weight.getValue() * frame.counts().get(weight.getKey()))
              .sum();
      residual += Math.pow(frame.bits()[kind] - predicted, 2);
      total += Math.pow(frame.bits()[kind] - mean, 2);
    }
    return 1 - residual / total;
  }
}
