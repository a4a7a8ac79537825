package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.TermCounts;
import java.util.Arrays;
import java.util.Map;

/**
 * A frame's bits as Σ weight · count over its terms: Zhang's Eq. 4.3 plus Eq. 4.8, 4.15 and 4.16.
 *
 * <p>A packet tells only the sum, so a Kalman filter shares each error among the weights. Its state
 * is a factor on each starting weight. The constants are chosen values: more drift or less noise
 * follows a change of content sooner, and follows chance too.
 */
public final class BitModel {
  /** The standard deviation of each factor at the start. Half as much is common to all. */
  private static final double STARTING_DEVIATION = 0.15;

  /** Stops the uncertainty of a term that no frame uses from growing without end. */
  private static final double MAX_DEVIATION = 0.35;

  // Process noise: the standard deviation per frame of each factor alone, and of all together.
  private static final double OWN_DRIFT = 0.03;
  private static final double COMMON_DRIFT = 0.007;

  /** The standard deviation of a frame's size that no weights explain, as a share of that size. */
  private static final double MEASUREMENT_NOISE = 0.025;

  /** How far each frame draws the factors towards their mean, so that none wanders off. */
  private static final double MEAN_REVERSION = 0.04;

  // One odd frame must not make a weight negative or huge.
  private static final double MIN_FACTOR = 0.2;
  private static final double MAX_FACTOR = 5;

  private final double[] startingWeights;
  private final double[] factors = new double[BitTerm.COUNT];
  private final double[][] covariance = new double[BitTerm.COUNT][BitTerm.COUNT];

  public BitModel(Map<BitTerm, Double> weights) {
    startingWeights =
        Arrays.stream(BitTerm.values())
            .mapToDouble(term -> weights.getOrDefault(term, 0.0))
            .toArray();
    Arrays.fill(factors, 1);
    addProcessNoise(STARTING_DEVIATION, STARTING_DEVIATION / 2);
  }

  public double bits(TermCounts counts) {
    double bits = 0;
    for (int term = 0; term < BitTerm.COUNT; term++) {
      bits += startingWeights[term] * factors[term] * counts.values()[term];
    }
    return bits;
  }

  /** The Kalman update for covariance P, and h = starting weight · count: the gain is Ph ÷ S. */
  public void learn(TermCounts counts, double actualBits) {
    double predicted = bits(counts);
    double[] ph = new double[BitTerm.COUNT];
    // S = hᵀPh + noise. Here and below, one bit more keeps an empty frame from dividing by zero.
    double variance = Math.pow(MEASUREMENT_NOISE * Math.max(actualBits, predicted), 2) + 1;
    double startingBits = 1;
    for (int row = 0; row < BitTerm.COUNT; row++) {
      for (int column = 0; column < BitTerm.COUNT; column++) {
        ph[row] += covariance[row][column] * startingWeights[column] * counts.values()[column];
      }
      variance += ph[row] * startingWeights[row] * counts.values()[row];
      startingBits += startingWeights[row] * counts.values()[row];
    }
    for (int row = 0; row < BitTerm.COUNT; row++) {
      double factor = factors[row] + ph[row] / variance * (actualBits - predicted);
      factors[row] = Math.max(MIN_FACTOR, Math.min(MAX_FACTOR, factor));
      for (int column = 0; column < BitTerm.COUNT; column++) {
        covariance[row][column] -= ph[row] * ph[column] / variance;
      }
    }
    double meanFactor = (bits(counts) + 1) / startingBits;
    Arrays.setAll(factors, term -> factors[term] + MEAN_REVERSION * (meanFactor - factors[term]));
    addProcessNoise(OWN_DRIFT, COMMON_DRIFT);
  }

  private void addProcessNoise(double own, double common) {
    for (int row = 0; row < BitTerm.COUNT; row++) {
      covariance[row][row] += covariance[row][row] < MAX_DEVIATION * MAX_DEVIATION ? own * own : 0;
      for (int column = 0; column < BitTerm.COUNT; column++) {
        covariance[row][column] += common * common;
      }
    }
  }
}
