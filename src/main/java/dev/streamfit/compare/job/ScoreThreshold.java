package dev.streamfit.compare.job;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Phrases;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A mean score that {@code --fail-below} demands. */
public record ScoreThreshold(Metric metric, double value) {
  private static final Pattern SYNTAX =
      Pattern.compile("\\s*(?:([\\w-]+)\\s*[=:]\\s*)?(\\d+\\.?\\d*|\\.\\d+)\\s*");

  /** Reads {@code psnr=35}, or a bare number if just one metric is scored. */
  public static ScoreThreshold parse(String text, List<Metric> scored) {
    Matcher match = SYNTAX.matcher(text);
    if (!match.matches() || (match.group(1) == null && scored.size() != 1)) {
      throw Failures.usage(
          "--fail-below '" + text + "' needs a metric and a number, like psnr=35 or ssim=0.95");
    }
    return new ScoreThreshold(
        match.group(1) == null ? scored.get(0) : Metric.named(match.group(1)),
        Double.parseDouble(match.group(2)));
  }

  /** Fails with one message that names every video and threshold that it misses. */
  public static void enforce(List<ScoreThreshold> thresholds, List<Comparison> videos) {
    List<String> violations = new ArrayList<>();
    for (Comparison video : videos) {
      for (ScoreThreshold threshold : thresholds) {
        double mean = video.scores(threshold.metric).mean();
        threshold.violation(mean).ifPresent(text -> violations.add(video.name() + ": " + text));
      }
    }
    if (!violations.isEmpty()) {
      throw new StreamfitException(Kind.UNREACHABLE_TARGET, String.join("; ", violations));
    }
  }

  /** How a mean misses this threshold, if it does. */
  Optional<String> violation(double mean) {
    if (metric.higherIsBetter() ? mean >= value : mean <= value) {
      return Optional.empty();
    }
    String limit = (metric.higherIsBetter() ? "below " : "above ") + Phrases.number(value, 6);
    return Optional.of(metric.id() + " is " + Phrases.number(mean, 6) + ", " + limit);
  }
}
