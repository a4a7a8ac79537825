package dev.streamfit.qoe;

import java.util.List;

/** Picks among candidates by a quality model. */
public record CandidateChooser(QualityModel model, List<Candidate> candidates) {
  /** The search for a rate stops when it is known to 0.2%. */
  private static final double RATE_PRECISION = 1.002;

  /** The candidate with the best predicted quality; of equals, the earlier. */
  Candidate best(Content content, double bitsPerSecond) {
    Candidate best = candidates.get(0);
    double bestQuality = Double.NEGATIVE_INFINITY;
    for (Candidate candidate : candidates) {
      double quality = model.quality(content, candidate, bitsPerSecond);
      if (quality > bestQuality) {
        best = candidate;
        bestQuality = quality;
      }
    }
    return best;
  }

  double bestQuality(Content content, double bitsPerSecond) {
    return model.quality(content, best(content, bitsPerSecond), bitsPerSecond);
  }

  /** The lowest rate in a range at which some candidate reaches a quality; else the highest. */
  public double lowestRateFor(
      Content content, double quality, double minBitsPerSecond, double maxBitsPerSecond) {
    double low = minBitsPerSecond;
    double high = maxBitsPerSecond;
    while (high > RATE_PRECISION * low) {
      double middle = Math.sqrt(low * high);
      if (bestQuality(content, middle) >= quality) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }
}
