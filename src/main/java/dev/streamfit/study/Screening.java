package dev.streamfit.study;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Finds viewers who rate unlike the rest, as ITU-R BT.1788 does: Zhang's eq. 3.11 to 3.15. */
record Screening(double threshold, Map<String, Double> correlations) {
  /** The maximum correlation threshold: a viewer who reaches it is never rejected. */
  private static final double MAX_THRESHOLD = 0.85;

  /** Fewer viewers or videos than this make a correlation meaningless. */
  private static final int MIN_COUNT = 3;

  static Screening of(Ratings ratings) {
    List<String> viewers = ratings.viewers();
    List<String> videos = ratings.videos();
    double[] means =
        videos.stream().mapToDouble(video -> ratings.meanScore(video, viewers).mean()).toArray();
    Map<String, Double> correlations = new LinkedHashMap<>();
    for (String viewer : viewers) {
      int[] rated =
          IntStream.range(0, means.length)
              .filter(at -> !Double.isNaN(ratings.score(videos.get(at), viewer)))
              .toArray();
      if (rated.length >= MIN_COUNT && viewers.size() >= MIN_COUNT) {
        double[] own =
            Arrays.stream(rated).mapToDouble(at -> ratings.score(videos.get(at), viewer)).toArray();
        double[] panel = Arrays.stream(rated).mapToDouble(at -> means[at]).toArray();
        double correlation =
            Math.min(Agreement.pearson(own, panel), Agreement.spearman(own, panel));
        // A viewer who gives every video the same score has no correlation, which counts as 0.
        correlations.put(viewer, Double.isNaN(correlation) ? 0 : correlation);
      }
    }
    double[] all = correlations.values().stream().mapToDouble(Double::doubleValue).toArray();
    return new Screening(
        Math.min(MAX_THRESHOLD, StatUtils.mean(all) - Math.sqrt(StatUtils.variance(all))),
        correlations);
  }

  boolean rejects(String viewer) {
    // The margin keeps rounding from rejecting viewers who all agree equally well.
    return correlations.getOrDefault(viewer, 1.0) < threshold - 1e-9;
  }
}
