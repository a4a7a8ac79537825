package dev.streamfit.study;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;
import org.apache.commons.math3.util.FastMath;

/**
 * How well predictions agree with scores, after Zhang, section 3.4.1. A figure that the data does
 * not define, such as the correlation of a constant, is NaN.
 *
 * @param degreesOfFreedom the count less the parameters that were fitted to these scores
 */
public record Agreement(
    int count,
    int degreesOfFreedom,
    double pearson,
    double spearman,
    double rmse,
    double outlierRatio) {
  /** The normal distribution's 97.5% point. */
  static final double Z_95 = 1.959963984540054;

  /** A 95% confidence interval. */
  public record Interval(double low, double high) {
    private static final Interval UNKNOWN = new Interval(Double.NaN, Double.NaN);
  }

  /** For each figure, the chance of so large a difference between two equally good predictors. */
  public record Difference(double pearsonP, double rmseP, double outlierRatioP) {}

  /** For predictions that were not fitted to these scores, with one tolerance for all. */
  public static Agreement of(double[] predictions, double[] scores, double tolerance) {
    return of(predictions, scores, Arrays.stream(scores).map(score -> tolerance).toArray(), 0);
  }

  /** For items whose predictions were not fitted to their scores. */
  public static <T> Agreement of(
      List<T> items,
      double[] predictions,
      ToDoubleFunction<T> score,
      ToDoubleFunction<T> tolerance) {
    double[] scores = items.stream().mapToDouble(score).toArray();
    return of(predictions, scores, items.stream().mapToDouble(tolerance).toArray(), 0);
  }

  /**
   * Measures the agreement.
   *
   * @param tolerances the error beyond which each prediction is an outlier: half the score's 95%
   *     interval (eq. 3.26), or NaN where that is unknown
   * @param fittedParameters d of eq. 3.25
   */
  static Agreement of(
      double[] predictions, double[] scores, double[] tolerances, int fittedParameters) {
    int count = scores.length;
    if (predictions.length != count || tolerances.length != count) {
      throw new IllegalArgumentException("each score needs one prediction and one tolerance");
    }
    double squares = 0;
    int outliers = 0;
    int judged = 0;
    for (int at = 0; at < count; at++) {
      double error = scores[at] - predictions[at];
      squares += error * error;
      outliers += Math.abs(error) > tolerances[at] ? 1 : 0;
      judged += Double.isNaN(tolerances[at]) ? 0 : 1;
    }
    int freedom = count - fittedParameters;
    double rmse = freedom > 0 ? Math.sqrt(squares / freedom) : Double.NaN;
    double pearson = pearson(predictions, scores);
    double spearman = spearman(predictions, scores);
    return new Agreement(count, freedom, pearson, spearman, rmse, (double) outliers / judged);
  }

  /** Adds the count, under {@code countKey}, and the four figures to a JSON object. */
  public void addTo(ObjectNode json, String countKey) {
    json.put(countKey, count).put("pearson", pearson).put("spearman", spearman);
    json.put("rmse", rmse).put("outlier_ratio", outlierRatio);
  }

  /** Eq. 3.11. */
  static double pearson(double[] x, double[] y) {
    return x.length < 2 ? Double.NaN : new PearsonsCorrelation().correlation(x, y);
  }

  /** Eq. 3.12, with tied values sharing their mean rank. */
  public static double spearman(double[] x, double[] y) {
    return x.length < 2 ? Double.NaN : new SpearmansCorrelation().correlation(x, y);
  }

  /** By Fisher's transformation. */
  Interval pearsonInterval() {
    if (count < 4) {
      return Interval.UNKNOWN;
    }
    double half = Z_95 / Math.sqrt(count - 3);
    return new Interval(Math.tanh(fisherZ() - half), Math.tanh(fisherZ() + half));
  }

  /** By the χ² distribution. */
  Interval rmseInterval() {
    if (degreesOfFreedom < 1) {
      return Interval.UNKNOWN;
    }
    ChiSquaredDistribution chi = new ChiSquaredDistribution(null, degreesOfFreedom);
    return new Interval(
        rmse * Math.sqrt(degreesOfFreedom / chi.inverseCumulativeProbability(0.975)),
        rmse * Math.sqrt(degreesOfFreedom / chi.inverseCumulativeProbability(0.025)));
  }

  /** By the normal approximation of a proportion. */
  Interval outlierRatioInterval() {
    double half = Z_95 * Math.sqrt(outlierRatio * (1 - outlierRatio) / count);
    return new Interval(Math.max(0, outlierRatio - half), Math.min(1, outlierRatio + half));
  }

  /** VQEG's tests: two-sided for correlations and outlier ratios, an F-test for RMSE. */
  Difference against(Agreement other) {
    if (Math.min(count, other.count) < 4
        || Math.min(degreesOfFreedom, other.degreesOfFreedom) < 2) {
      return new Difference(Double.NaN, Double.NaN, Double.NaN);
    }
    double correlations =
        (fisherZ() - other.fisherZ()) / Math.sqrt(1.0 / (count - 3) + 1.0 / (other.count - 3));
    double pooled =
        (outlierRatio * count + other.outlierRatio * other.count) / (count + other.count);
    double spread = Math.sqrt(pooled * (1 - pooled) * (1.0 / count + 1.0 / other.count));
    double outliers = spread == 0 ? 0 : (outlierRatio - other.outlierRatio) / spread;
    int both = count + other.count - 2;
    return new Difference(
        twoSided(correlations, both),
        rmse >= other.rmse ? largerErrorP(other) : other.largerErrorP(this),
        twoSided(outliers, both));
  }

  private double largerErrorP(Agreement smaller) {
    double ratio = Math.pow(rmse / smaller.rmse, 2);
    if (!Double.isFinite(ratio)) {
      return Double.isNaN(ratio) ? Double.NaN : 0;
    }
    return 1
        - new FDistribution(null, degreesOfFreedom - 1, smaller.degreesOfFreedom - 1)
            .cumulativeProbability(ratio);
  }

  private static double twoSided(double t, int freedom) {
    return Double.isNaN(t)
        ? Double.NaN
        : 2 * new TDistribution(null, freedom).cumulativeProbability(-Math.abs(t));
  }

  private double fisherZ() {
    return FastMath.atanh(Math.max(-1, Math.min(1, pearson)));
  }
}
