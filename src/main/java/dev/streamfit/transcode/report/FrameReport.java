package dev.streamfit.transcode.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.cli.Usage;
import dev.streamfit.cli.view.AnalysisView;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import dev.streamfit.io.PendingFile;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.pipeline.FrameRecord;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** The file that {@code --report} writes: a row for each frame, as JSON, CSV or a page of plots. */
public final class FrameReport {
  private static final int VERSION = 1;
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final List<String> COLUMNS =
      List.of(
          "frame",
          "time_seconds",
          "duration_seconds",
          "type",
          "target_bits",
          "bits",
          "qp",
          "mode",
          "width",
          "height",
          "fps",
          "quality");

  private final Path file;
  private final String extension;
  private final List<FrameRecord> frames = new ArrayList<>();

  public FrameReport(Path file) {
    this.file = file;
    extension = file.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s).*\\.", "");
    if (!Set.of("json", "csv", "html", "htm").contains(extension)) {
      throw Usage.error(file + ": a report's name must end in .json, .csv or .html");
    }
  }

  public void clear() {
    frames.clear();
  }

  public void add(FrameRecord frame) {
    frames.add(frame);
  }

  public void write(ObjectNode summary) {
    frames.sort(Comparator.comparingLong(FrameRecord::timeUs));
    ObjectNode root = Json.object().put("version", VERSION);
    root.set("summary", summary);
    ArrayNode rows = root.putArray("frames");
    for (FrameRecord frame : frames) {
      ObjectNode row =
          Json.object()
              .put("frame", rows.size())
              .put("time_seconds", Times.seconds(frame.timeUs()));
      row.put("duration_seconds", Times.seconds(frame.durationUs()))
          .put("type", String.valueOf(frame.type()));
      row.put("target_bits", Math.round(frame.targetBits()))
          .put("bits", frame.bits())
          .put("qp", Json.round(frame.qp(), 2));
      rows.add(row.<ObjectNode>setAll(AnalysisView.json(frame.choice())).retain(COLUMNS));
    }
    PendingFile.write(
        file,
        switch (extension) {
          case "json" -> Json.pretty(root) + "\n";
          case "csv" -> csv(rows);
          default -> page(root);
        });
  }

  /** No cell holds a user's text, so none needs quoting. */
  private static String csv(ArrayNode rows) {
    StringBuilder text = new StringBuilder(String.join(",", COLUMNS)).append('\n');
    for (JsonNode row : rows) {
      text.append(
              COLUMNS.stream()
                  .map(column -> row.get(column).asText())
                  .collect(Collectors.joining(",")))
          .append('\n');
    }
    return text.toString();
  }

  private static String page(ObjectNode root) {
    // The data goes in last and without "<", so no file name can act as a placeholder or a tag.
    return resource("frame-report.html")
        .replace("/*UPLOT_CSS*/", resource(UPLOT + "uPlot.min.css"))
        .replace("/*UPLOT_JS*/", resource(UPLOT + "uPlot.iife.min.js"))
        .replace("/*DATA*/", Json.compact(root).replace("<", "\\u003c"));
  }

  private static String resource(String name) {
    return BundledResources.text(FrameReport.class, name);
  }
}
