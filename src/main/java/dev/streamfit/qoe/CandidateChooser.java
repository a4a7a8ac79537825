package dev.streamfit.qoe;

import java.util.List;

/** Picks among candidates by a quality model. */
public record CandidateChooser(QualityModel model, List<Candidate> candidates) {
  /** The candidate with the best predicted quality; of equals, the earlier. */
  public Candidate best(Content content, double bitsPerSecond) {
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

  public double bestQuality(Content content, double bitsPerSecond) {
    return model.quality(content, best(content, bitsPerSecond), bitsPerSecond);
  }

  /**
   * The lowest rate between two at which some candidate reaches a quality; the higher one if none
   * does.
   */
  public double lowestRateFor(
      Content content, double quality, double leastBitsPerSecond, double mostBitsPerSecond) {
    double low = leastBitsPerSecond;
    double high = mostBitsPerSecond;
    while (high > 1.002 * low) {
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
