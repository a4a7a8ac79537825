package dev.streamfit.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.cli.view.TextTable;
import dev.streamfit.io.Phrases;
import dev.streamfit.study.VoteAnalysis;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code streamfit study analyze}. */
@Command(
    name = "analyze",
    aliases = "analyse",
    description = "Turn votes into scores with intervals, and judge metrics against them.",
    sortOptions = false)
final class StudyAnalyzeCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "CSV",
      description = "Votes: a row for each, or a row for each video and a column for each viewer.")
  List<Path> votes = new ArrayList<>();

  @Option(
      names = "--screen",
      description = "Leave out the viewers whom screening rejects (default: only name them).")
  boolean screen;

  @Option(
      names = "--metrics",
      paramLabel = "CSV",
      description =
          "A table of metrics to judge, with a video column, such as compare --csv writes.")
  @Nullable Path metrics;

  @Option(
      names = "--columns",
      paramLabel = "NAME",
      split = ",",
      description = "Its columns to judge (default: all that hold numbers).")
  List<String> columns = new ArrayList<>();

  @Mixin ReportOptions output;

  @Override
  public Integer call() {
    if (metrics == null && !columns.isEmpty()) {
      throw Usage.error("--columns goes with --metrics");
    }
    output.check(Stream.concat(votes.stream(), Stream.ofNullable(metrics)).toList());
    VoteAnalysis analysis = new VoteAnalysis(votes, screen);
    if (metrics != null) {
      analysis.judgeMetrics(metrics, columns);
    }
    PrintWriter out = spec.commandLine().getOut();
    output.print(out, analysis::toCsv, analysis::toJson, () -> print(analysis.toJson(), out));
    return 0;
  }

  private void print(JsonNode result, PrintWriter out) {
    if (!result.path("videos").isEmpty()) {
      printScores(result.path("videos"), out);
      printScreening(result.path("screening"), out);
    }
    if (!result.path("pairs").isEmpty()) {
      TextTable table = new TextTable().add("pair", "viewers", "p", "adjusted p", "significant");
      result
          .path("pairs")
          .forEach(
              pair ->
                  table.add(
                      pair.path("preferred").asText() + " over " + pair.path("other").asText(),
                      pair.path("wins") + " to " + pair.path("losses"),
                      fixed(pair, "p", 4),
                      fixed(pair, "adjusted_p", 4),
                      pair.path("significant").asBoolean() ? "yes" : "no"));
      table.print(out);
    }
    if (!result.path("metrics").isEmpty()) {
      printMetrics(result.path("metrics"), out);
    }
  }

  private static void printScores(JsonNode videos, PrintWriter out) {
    TextTable table = new TextTable().add("video", "viewers", "MOS", "±95%", "DMOS", "±95%");
    videos.forEach(
        video ->
            table.add(
                video.path("video").asText(),
                video.path("viewers"),
                fixed(video, "mos", 2),
                fixed(video, "ci", 2),
                fixed(video, "dmos", 2),
                fixed(video, "dmos_ci", 2)));
    table.print(out);
  }

  private void printScreening(JsonNode screening, PrintWriter out) {
    List<String> rejected =
        screening
            .path("viewers")
            .valueStream()
            .filter(viewer -> viewer.path("rejected").asBoolean())
            .map(
                viewer ->
                    viewer.path("viewer").asText() + " (" + fixed(viewer, "correlation", 2) + ")")
            .toList();
    String count = Phrases.count(screening.path("viewers").size(), "viewer");
    out.println();
    if (Double.isNaN(screening.path("threshold").asDouble())) {
      out.println(count + "; screening needs three viewers of three videos or more.");
    } else if (rejected.isEmpty()) {
      out.println(count + "; screening rejects none.");
    } else {
      out.println(
          Terminal.printable(
              count
                  + "; screening rejects "
                  + Phrases.list(rejected)
                  + ", under a correlation of "
                  + fixed(screening, "threshold", 2)
                  + (screen
                      ? ". Their votes are left out."
                      : ". Their votes still count; --screen leaves them out.")));
    }
  }

  private static void printMetrics(JsonNode metrics, PrintWriter out) {
    TextTable table =
        new TextTable()
            .add(
                "metric",
                "videos",
                "Pearson",
                "Spearman",
                "RMSE",
                "outliers",
                "p Pearson",
                "p RMSE",
                "p outliers");
    for (JsonNode metric : metrics) {
      JsonNode p = metric.path("p_against_best");
      table.add(
          metric.path("metric").asText(),
          metric.path("videos"),
          fixed(metric, "pearson", 3),
          fixed(metric, "spearman", 3),
          fixed(metric, "rmse", 3),
          fixed(metric, "outlier_ratio", 3),
          fixed(p, "pearson", 4),
          fixed(p, "rmse", 4),
          fixed(p, "outlier_ratio", 4));
    }
    out.println();
    table.print(out);
    out.println(
        "Each is fitted to "
            + metrics.path(0).path("against").asText().toUpperCase(Locale.ROOT)
            + " by a line. A p under 0.05 marks a significant difference from the first.");
  }

  private static String fixed(JsonNode parent, String field, int decimals) {
    return TextTable.fixed(parent.path(field).asDouble(Double.NaN), decimals);
  }
}
