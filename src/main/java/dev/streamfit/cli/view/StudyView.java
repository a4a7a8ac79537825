package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.Phrases;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The text of {@code study analyze}, made from its JSON so that the two agree. */
public record StudyView(JsonNode result) {
  public void print(Terminal out) {
    if (!result.path("videos").isEmpty()) {
      scores().print(out);
      out.line("");
      out.line(screening(result.path("screening")));
    }
    if (!result.path("pairs").isEmpty()) {
      pairs().print(out);
    }
    if (!result.path("metrics").isEmpty()) {
      out.line("");
      metrics().print(out);
      out.format(
          "Each is fitted to %s by a line. A p under 0.05 marks a significant difference from the first.",
          result.path("metrics").path(0).path("against").asText().toUpperCase(Locale.ROOT));
    }
  }

  private TextTable scores() {
    TextTable table = new TextTable().row("video", "viewers", "MOS", "±95%", "DMOS", "±95%");
    for (JsonNode video : result.path("videos")) {
      table.row(video.path("video").asText(), video.path("viewers"));
      table.numbers(2, values(video, "mos", "ci", "dmos", "dmos_ci"));
    }
    return table;
  }

  private static String screening(JsonNode screening) {
    List<String> rejected = new ArrayList<>();
    for (JsonNode viewer : screening.path("viewers")) {
      if (viewer.path("rejected").asBoolean()) {
        String correlation = TextTable.fixed(viewer.path("correlation").asDouble(), 2);
        rejected.add(viewer.path("viewer").asText() + " (" + correlation + ")");
      }
    }
    String count = Phrases.count(screening.path("viewers").size(), "viewer");
    double threshold = screening.path("threshold").asDouble();
    if (Double.isNaN(threshold)) {
      return count + "; screening needs three viewers of three videos or more.";
    }
    if (rejected.isEmpty()) {
      return count + "; screening rejects none.";
    }
    boolean applied = screening.path("applied").asBoolean();
    String effect = applied ? "are left out" : "still count; --screen leaves them out";
    return "%s; screening rejects %s, under a correlation of %s. Their votes %s."
        .formatted(count, Phrases.list(rejected), TextTable.fixed(threshold, 2), effect);
  }

  private TextTable pairs() {
    TextTable table = new TextTable().row("pair", "viewers", "p", "adjusted p", "significant");
    for (JsonNode pair : result.path("pairs")) {
      table
          .row(pair.path("preferred").asText() + " over " + pair.path("other").asText())
          .cell(pair.path("wins") + " to " + pair.path("losses"))
          .numbers(4, values(pair, "p", "adjusted_p"))
          .cell(pair.path("significant").asBoolean() ? "yes" : "no");
    }
    return table;
  }

  private TextTable metrics() {
    TextTable table = new TextTable().row("metric", "videos", "Pearson", "Spearman", "RMSE");
    table.cell("outliers").cell("p Pearson").cell("p RMSE").cell("p outliers");
    for (JsonNode metric : result.path("metrics")) {
      table
          .row(metric.path("metric").asText(), metric.path("videos"))
          .numbers(3, values(metric, "pearson", "spearman", "rmse", "outlier_ratio"))
          .numbers(4, values(metric.path("p_against_best"), "pearson", "rmse", "outlier_ratio"));
    }
    return table;
  }

  /** NaN for a missing field. */
  private static double[] values(JsonNode parent, String... fields) {
    return Stream.of(fields).mapToDouble(field -> Json.number(parent.path(field))).toArray();
  }
}
