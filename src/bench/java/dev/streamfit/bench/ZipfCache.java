package dev.streamfit.bench;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * Che's approximation of a least-recently-used cache: an item stays for one characteristic time T
 * after its last request. With requests at rate λ and replacements at the origin at rate μ, it is
 * there with probability λ / (λ + μ) · (1 − exp(−(λ + μ) T)), and T is what fills the cache.
 */
final class ZipfCache {
  private ZipfCache() {}

  /** The share of requests for each rank. */
  static double[] popularity(int ranks, double exponent) {
    double[] weights =
        IntStream.rangeClosed(1, ranks).mapToDouble(rank -> Math.pow(rank, -exponent)).toArray();
    double sum = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / sum).toArray();
  }

  /**
   * The share of requests that hit.
   *
   * @param room the cache's size, as a share of all items
   * @param renewal how often each item is replaced, for one request to any of the ranks
   */
  static double hitRate(double[] popularity, double room, double renewal) {
    double longest = 50;
    double logTime =
        held(popularity, renewal, longest) <= room
            ? longest
            : new BrentSolver()
                .solve(1000, at -> held(popularity, renewal, at) - room, -longest, longest);
    return Arrays.stream(popularity).map(rate -> rate * present(rate, renewal, logTime)).sum();
  }

  private static double held(double[] popularity, double renewal, double logTime) {
    return Arrays.stream(popularity)
        .map(rate -> present(rate, renewal, logTime))
        .average()
        .orElseThrow();
  }

  private static double present(double rate, double renewal, double logTime) {
    return rate / (rate + renewal) * -Math.expm1(-(rate + renewal) * Math.exp(logTime));
  }
}
