package dev.streamfit.compare.job;

import dev.streamfit.cli.Usage;
import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.io.Phrases;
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
    Matcher written = SYNTAX.matcher(text);
    if (!written.matches() || (written.group(1) == null && scored.size() != 1)) {
      throw Usage.error(
          "--fail-below '" + text + "' needs a metric and a number, like psnr=35 or ssim=0.95");
    }
    return new ScoreThreshold(
        written.group(1) == null ? scored.get(0) : Metric.named(written.group(1)),
        Double.parseDouble(written.group(2)));
  }

  /** How a video falls short, if it does. */
  public Optional<String> violation(Comparison video) {
    double mean = video.scores(metric).mean();
    if (metric.higherIsBetter() ? mean >= value : mean <= value) {
      return Optional.empty();
    }
    return Optional.of(
        video.name()
            + ": "
            + metric.id()
            + " is "
            + Phrases.number(mean, 6)
            + ", "
            + (metric.higherIsBetter() ? "below " : "above ")
            + Phrases.number(value, 6));
  }
}
