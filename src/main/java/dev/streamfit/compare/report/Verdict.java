package dev.streamfit.compare.report;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.io.Phrases;
import dev.streamfit.metric.Decibels;
import dev.streamfit.metric.MetricScores;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which video is better, in plain words.
 *
 * @param winner the better video's name; null unless the outcome is {@code BETTER}
 */
public record Verdict(Outcome outcome, @Nullable String winner, String text) {
  /** Rates this near count as the same. */
  private static final double SAME_RATE_SHARE = 0.03;

  private static final double SAME_BD_PERCENT = 2;

  /** The kinds of verdict. */
  public enum Outcome {
    /** One video was scored, so there is nothing to choose. */
    SINGLE,
    BETTER,
    TOO_CLOSE,
    METRICS_DISAGREE,
    /** The videos do not show the same frames of the reference. */
    NOT_COMPARABLE
  }

  /** Judges videos with one reference, on the frames that they all cover. */
  public static Verdict of(List<Comparison> videos, List<Metric> metrics) {
    for (Comparison video : videos) {
      if (video.pairs().outcome().unrelated()) {
        return new Verdict(
            Outcome.NOT_COMPARABLE,
            null,
            "No verdict: " + video.name() + " seems to be a different video from the reference.");
      }
    }
    if (videos.size() == 1) {
      return single(videos.get(0), metrics.get(0));
    }
    int start = videos.stream().mapToInt(Comparison::firstFrame).max().orElseThrow();
    int end =
        videos.stream()
            .mapToInt(video -> video.firstFrame() + video.alignment().frames())
            .min()
            .orElseThrow();
    if (start >= end) {
      return new Verdict(
          Outcome.NOT_COMPARABLE,
          null,
          "No verdict: the videos cover different parts of the reference.");
    }
    List<Candidate> entrants =
        videos.stream()
            .map(
                video ->
                    new Candidate(
                        video.name(),
                        video.kbps(),
                        metric ->
                            video
                                .scores(metric)
                                .between(start - video.firstFrame(), end - video.firstFrame())))
            .toList();
    Verdict verdict = among(entrants, metrics);
    boolean partial = videos.stream().anyMatch(video -> video.alignment().frames() != end - start);
    return partial
        ? new Verdict(
            verdict.outcome,
            verdict.winner,
            verdict.text
                + " This rests on the "
                + Phrases.count(end - start, "frame")
                + " that they share.")
        : verdict;
  }

  private static Verdict single(Comparison video, Metric metric) {
    MetricScores scores = video.scores(metric);
    int worst = video.worstFrames(metric, 1).get(0);
    double value = scores.at(worst - video.firstFrame());
    String text =
        metric.linear(value) == Decibels.PERFECT && metric != Metric.VMAF
            ? "By "
                + metric.id()
                + ", every scored frame of "
                + video.name()
                + " is the same as the reference's."
            : video.name()
                + " scores "
                + metric.format(scores.mean())
                + " by "
                + metric.id()
                + ", and is worst at "
                + Phrases.time(video.timeUs(worst))
                + " ("
                + metric.format(value)
                + ").";
    return new Verdict(Outcome.SINGLE, null, text);
  }

  /** A video's scores on the shared frames. */
  record Candidate(String name, double kbps, Function<Metric, MetricScores> scores) {
    double leadOver(Candidate other, Metric metric) {
      return metric.linear(scores.apply(metric).mean())
          - metric.linear(other.scores.apply(metric).mean());
    }

    List<Metric> winsOver(Candidate other, List<Metric> metrics) {
      return metrics.stream().filter(metric -> leadOver(other, metric) >= metric.margin()).toList();
    }
  }

  static Verdict among(List<Candidate> entrants, List<Metric> metrics) {
    // The margins put the metrics on one scale, only to find the two that matter.
    List<Candidate> ranked =
        entrants.stream()
            .sorted(
                Comparator.comparingDouble(
                    entrant ->
                        -metrics.stream()
                            .mapToDouble(
                                metric ->
                                    entrant.leadOver(entrants.get(0), metric) / metric.margin())
                            .sum()))
            .toList();
    Candidate best = ranked.get(0);
    for (Candidate other : ranked.subList(1, ranked.size())) {
      List<Metric> lost = other.winsOver(best, metrics);
      List<Metric> won = best.winsOver(other, metrics);
      if (!lost.isEmpty() && !won.isEmpty()) {
        return new Verdict(
            Outcome.METRICS_DISAGREE,
            null,
            "The metrics disagree: "
                + best.name()
                + " is better by "
                + names(won)
                + ", but "
                + other.name()
                + " by "
                + names(lost)
                + ". Look at both. "
                + describeRates(best, other));
      }
    }
    Candidate second = ranked.get(1);
    boolean swapped = !second.winsOver(best, metrics).isEmpty();
    return betweenBestTwo(
        swapped ? second : best, swapped ? best : second, metrics, ranked.size() > 2);
  }

  private static Verdict betweenBestTwo(
      Candidate best, Candidate second, List<Metric> metrics, boolean others) {
    List<Metric> won = best.winsOver(second, metrics);
    if (won.isEmpty()) {
      return new Verdict(
          Outcome.TOO_CLOSE,
          null,
          "The difference between "
              + best.name()
              + " and "
              + second.name()
              + (others ? ", the best two," : "")
              + " is too small to call. "
              + describeRates(best, second));
    }
    Metric lead = won.get(0);
    MetricScores ours = best.scores().apply(lead);
    MetricScores theirs = second.scores().apply(lead);
    long ahead =
        IntStream.range(0, ours.count())
            .filter(at -> lead.linear(ours.at(at)) > lead.linear(theirs.at(at)))
            .count();
    List<Metric> level = metrics.stream().filter(metric -> !won.contains(metric)).toList();
    String text =
        best.name()
            + (others
                ? " is the best. It beats the next, " + second.name() + ","
                : " is better than " + second.name())
            + " by "
            + names(won)
            + (level.isEmpty() ? "" : " (too close to call by " + names(level) + ")")
            + ": "
            + lead.format(ours.mean())
            + " against "
            + lead.format(theirs.mean())
            + (won.size() > 1 ? " by " + lead.id() : "")
            + ", and ahead on "
            + Math.round(100.0 * ahead / ours.count())
            + "% of the frames. "
            + describeRates(best, second);
    return new Verdict(Outcome.BETTER, best.name(), text);
  }

  /** Judges two sides by the per cent more bits that ours needs under each metric. */
  static Verdict ofBdRates(String ours, String theirs, Map<Metric, Double> percents) {
    List<Metric> known =
        percents.keySet().stream()
            .filter(metric -> Double.isFinite(percents.getOrDefault(metric, Double.NaN)))
            .toList();
    if (known.isEmpty()) {
      return new Verdict(
          Outcome.NOT_COMPARABLE,
          null,
          "No BD-rate: "
              + ours
              + " and "
              + theirs
              + " share no range of quality. Add rates that overlap.");
    }
    DoubleSummaryStatistics range =
        known.stream()
            .mapToDouble(metric -> percents.getOrDefault(metric, 0.0))
            .summaryStatistics();
    String figures =
        " BD-rate of "
            + ours
            + " against "
            + theirs
            + ": "
            + Phrases.list(
                known.stream()
                    .map(
                        metric ->
                            String.format(
                                Locale.ROOT, "%+.1f%% by %s", percents.get(metric), metric.id()))
                    .toList())
            + ".";
    boolean saves = range.getMin() <= -SAME_BD_PERCENT;
    boolean costs = range.getMax() >= SAME_BD_PERCENT;
    if (saves == costs) {
      return saves
          ? new Verdict(Outcome.METRICS_DISAGREE, null, "The metrics disagree." + figures)
          : new Verdict(Outcome.TOO_CLOSE, null, "The difference is too small to call." + figures);
    }
    String winner = saves ? ours : theirs;
    return new Verdict(
        Outcome.BETTER, winner, "For the same quality, " + winner + " needs fewer bits." + figures);
  }

  private static String names(List<Metric> metrics) {
    return Phrases.list(metrics.stream().map(Metric::id).toList());
  }

  private static String describeRates(Candidate one, Candidate other) {
    double excess = one.kbps() / other.kbps() - 1;
    if (Math.abs(excess) < SAME_RATE_SHARE) {
      return "Their bit rates are about the same.";
    }
    return one.name()
        + " uses "
        + Math.round(100 * Math.abs(excess))
        + "% "
        + (excess > 0 ? "more" : "fewer")
        + " bits.";
  }
}
