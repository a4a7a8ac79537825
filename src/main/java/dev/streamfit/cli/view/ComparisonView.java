package dev.streamfit.cli.view;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.compare.report.ComparisonReport;
import dev.streamfit.io.Phrases;
import dev.streamfit.metric.Decibels;
import dev.streamfit.metric.MetricScores;
import dev.streamfit.picture.Times;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A comparison as a person reads it. */
public final class ComparisonView {
  private final ComparisonReport findings;
  private final boolean decibels;

  public ComparisonView(ComparisonReport findings, boolean decibels) {
    this.findings = findings;
    this.decibels = decibels;
  }

  public void print(PrintWriter out, boolean perFrame) {
    for (Comparison video : findings.videos()) {
      out.println(
          Terminal.printable(video.name())
              + ": "
              + video.size()
              + ", "
              + Phrases.number(video.fps(), 2)
              + " fps, "
              + Phrases.number(video.kbps(), 1)
              + " kbit/s, "
              + Phrases.count(video.alignment().frames(), "frame")
              + " scored");
      video.alignment().notes().forEach(note -> out.println("  - " + note));
      if (perFrame) {
        frames(video).print(out);
      }
      summary(video).print(out);
      out.println();
    }
    out.println(Terminal.printable(findings.verdict().text()));
  }

  private TextTable summary(Comparison video) {
    TextTable table = new TextTable().add("", "mean", "worst 5%", "worst", "at");
    for (Metric metric : findings.scoring().metrics()) {
      MetricScores scores = video.scores(metric);
      table.add(
          "  " + label(metric),
          format(metric, scores.mean()),
          format(metric, scores.worstFivePercentMean(metric.higherIsBetter())),
          format(metric, metric.higherIsBetter() ? scores.min() : scores.max()),
          Phrases.time(video.timeUs(video.worstFrames(metric, 1).get(0))));
    }
    return table;
  }

  private TextTable frames(Comparison video) {
    List<Metric> metrics = findings.scoring().metrics();
    TextTable table =
        new TextTable()
            .add(
                Stream.concat(Stream.of("  frame", "seconds"), metrics.stream().map(this::label))
                    .toArray());
    IntStream.range(0, video.alignment().frames())
        .forEach(
            pair -> {
              int frame = video.firstFrame() + pair;
              table.add(
                  Stream.concat(
                          Stream.of(
                              "  " + frame, TextTable.fixed(Times.seconds(video.timeUs(frame)), 3)),
                          metrics.stream()
                              .map(metric -> format(metric, video.scores(metric).at(pair))))
                      .toArray());
            });
    return table;
  }

  private String label(Metric metric) {
    if (metric == Metric.PSNR || (decibels && metric.isSimilarity())) {
      return metric.id() + " (dB)";
    }
    return findings.scoring().label(metric) + (metric.higherIsBetter() ? "" : " (lower is better)");
  }

  private String format(Metric metric, double value) {
    return decibels && metric.isSimilarity()
        ? TextTable.fixed(Decibels.ofSimilarity(value), 2)
        : metric.format(value);
  }
}
