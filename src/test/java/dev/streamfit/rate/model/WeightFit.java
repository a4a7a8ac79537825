package dev.streamfit.rate.model;

import dev.streamfit.io.Json;
import dev.streamfit.rate.analysis.BitTerm;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** Fits the bits per count of some terms by least squares. */
public final class WeightFit {
  /** One observation. Its error counts relative to {@code scaleBits}. */
  public record Row(ToDoubleFunction<BitTerm> counts, double bits, double scaleBits) {}

  private WeightFit() {}

  /** The weights to two decimals. While any is negative, the lowest one's term is left out. */
  public static Map<BitTerm, Double> nonNegative(List<BitTerm> terms, List<Row> rows) {
    List<BitTerm> used = new ArrayList<>(terms);
    RealVector solution = solve(used, rows);
    while (solution.getMinValue() < 0 && used.size() > 1) {
      used.remove(solution.getMinIndex());
      solution = solve(used, rows);
    }
    Map<BitTerm, Double> weights = new EnumMap<>(BitTerm.class);
    for (int index = 0; index < used.size(); index++) {
      weights.put(used.get(index), Json.round(solution.getEntry(index), 2));
    }
    return weights;
  }

  public static double bits(Map<BitTerm, Double> weights, ToDoubleFunction<BitTerm> counts) {
    return weights.entrySet().stream()
        .mapToDouble(weight -> weight.getValue() * counts.applyAsDouble(weight.getKey()))
        .sum();
  }

  private static RealVector solve(List<BitTerm> terms, List<Row> rows) {
    double[][] counts =
        rows.stream()
            .map(
                row ->
                    terms.stream()
                        .mapToDouble(term -> row.counts().applyAsDouble(term) / row.scaleBits())
                        .toArray())
            .toArray(double[][]::new);
    double[] bits = rows.stream().mapToDouble(row -> row.bits() / row.scaleBits()).toArray();
    return new SingularValueDecomposition(new Array2DRowRealMatrix(counts))
        .getSolver()
        .solve(new ArrayRealVector(bits));
  }
}
