package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.TermCounts;
import java.util.Arrays;

/**
 * A frame's bits as a weighted sum of its {@link TermCounts}: Eq. 4.3 plus Eq. 4.8, 4.15 and 4.16.
 *
 * <p>A packet tells only the sum, so a Kalman filter shares each error among the weights by how
 * much each was used and how uncertain it still is.
 */
public final class BitModel {
  // Standard deviations, as shares of a weight or of the frame's bits.
  private static final double STARTING_DEVIATION = 0.15;
  private static final double MAX_DEVIATION = 0.35;
  private static final double OWN_DRIFT = 0.03;
  private static final double COMMON_DRIFT = 0.007;
  private static final double MEASUREMENT_NOISE = 0.025;

  /**
   * Each frame draws the weights this far back to their starting proportions, so that none wanders
   * off.
   */
  private static final double MEAN_REVERSION = 0.04;

  private static final double MIN_FACTOR = 0.2;
  private static final double MAX_FACTOR = 5;

  private final double[] startingWeights;
  private final double[] factors = new double[BitTerm.COUNT];
  private final double[][] covariance = new double[BitTerm.COUNT][BitTerm.COUNT];

  public BitModel(TermCounts startingWeights) {
    this.startingWeights = startingWeights.values();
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

  public void learn(TermCounts counts, double actualBits) {
    double predicted = bits(counts);
    double[] spread = new double[BitTerm.COUNT];
    double variance = Math.pow(MEASUREMENT_NOISE * Math.max(actualBits, predicted), 2) + 1;
    for (int row = 0; row < BitTerm.COUNT; row++) {
      for (int column = 0; column < BitTerm.COUNT; column++) {
        spread[row] += covariance[row][column] * startingWeights[column] * counts.values()[column];
      }
      variance += spread[row] * startingWeights[row] * counts.values()[row];
    }
    for (int row = 0; row < BitTerm.COUNT; row++) {
      double share = factors[row] + spread[row] / variance * (actualBits - predicted);
      factors[row] = Math.max(MIN_FACTOR, Math.min(MAX_FACTOR, share));
      for (int column = 0; column < BitTerm.COUNT; column++) {
        covariance[row][column] -= spread[row] * spread[column] / variance;
      }
    }
    double unlearned = 1;
    for (int term = 0; term < BitTerm.COUNT; term++) {
      unlearned += startingWeights[term] * counts.values()[term];
    }
    double meanShare = (bits(counts) + 1) / unlearned;
    Arrays.setAll(factors, term -> factors[term] + MEAN_REVERSION * (meanShare - factors[term]));
    addProcessNoise(OWN_DRIFT, COMMON_DRIFT);
  }

  private void addProcessNoise(double own, double common) {
    for (int row = 0; row < BitTerm.COUNT; row++) {
      // A weight that no frame exercises must not grow ever more doubtful.
      covariance[row][row] += covariance[row][row] < MAX_DEVIATION * MAX_DEVIATION ? own * own : 0;
      for (int column = 0; column < BitTerm.COUNT; column++) {
        covariance[row][column] += common * common;
      }
    }
  }
}
