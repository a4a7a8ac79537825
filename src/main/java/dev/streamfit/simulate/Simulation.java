package dev.streamfit.simulate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.abr.AbrStrategy;
import dev.streamfit.abr.Playback;
import dev.streamfit.abr.SegmentDownload;
import dev.streamfit.abr.SimulatedPlayer;
import dev.streamfit.abr.TraceLink;
import dev.streamfit.cli.view.TextTable;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Plays every contender over every link, and gives the results as a table, JSON or a page. */
public final class Simulation {
  private static final int VERSION = 1;
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  /** A page plots this many segments at most, over all its traces and contenders. */
  private static final int MAX_PLOTTED_SEGMENTS = 200_000;

  private static final int LINK_POINTS = 600;

  private final String manifest;
  private final SimulatedVideo video;
  private final SimulatedPlayer player;
  private final Map<String, TraceLink> links;
  private final List<AbrStrategy> strategies;
  private final List<Column> columns;

  private record Column(
      String key, String heading, int decimals, ToDoubleFunction<Playback> value) {}

  public Simulation(
      String manifest,
      SimulatedVideo video,
      SimulatedPlayer player,
      Map<String, TraceLink> links,
      List<AbrStrategy> contenders) {
    this.manifest = manifest;
    this.video = video;
    this.player = player;
    this.links = links;
    this.strategies = contenders;
    int qualityDecimals = video.ladder().qualityRange() == 1 ? 4 : 2;
    columns =
        List.of(
            new Column("stall_seconds", "stalled s", 2, Playback::stallSeconds),
            new Column("stalls", "stalls", 2, playback -> (double) playback.stalls()),
            new Column("startup_seconds", "start-up s", 2, Playback::startupSeconds),
            new Column("switches", "switches", 2, playback -> (double) playback.switches()),
            new Column("mean_quality", "mean quality", qualityDecimals, Playback::meanQuality),
            new Column("worst_quality", "worst quality", qualityDecimals, Playback::worstQuality),
            new Column("mean_kbps", "kbit/s", 0, Playback::meanKbps),
            new Column("bytes", "bytes", 0, Playback::bytes));
  }

  public ObjectNode json() {
    ObjectNode root =
        Json.object()
            .put("version", VERSION)
            .put("manifest", manifest)
            .put("quality_metric", video.metric());
    root.put("seconds", Json.round(video.seconds(), 3))
        .put("buffer_seconds", player.maxBufferSeconds())
        .put("traces", links.size());
    ArrayNode rates = root.putArray("renditions_kbps");
    video.ladder().rungs().forEach(rung -> rates.add(Json.round(rung.kbps(), 1)));
    ArrayNode results = root.putArray("results");
    strategies.forEach(contender -> results.add(result(contender)));
    return root;
  }

  private ObjectNode result(AbrStrategy contender) {
    ObjectNode result = Json.object().put("algorithm", contender.name());
    ArrayNode rows = Json.array();
    double[] sums = new double[columns.size()];
    links.forEach(
        (name, link) -> {
          Playback playback = player.play(contender, link);
          ObjectNode row = rows.addObject().put("trace", name);
          for (int at = 0; at < sums.length; at++) {
            double value = columns.get(at).value().applyAsDouble(playback);
            sums[at] += value;
            put(row, columns.get(at), value);
          }
        });
    for (int at = 0; at < sums.length; at++) {
      put(result, columns.get(at), sums[at] / links.size());
    }
    return result.set("per_trace", rows);
  }

  private static void put(ObjectNode into, Column column, double value) {
    if (column.decimals() == 0) {
      into.put(column.key(), Math.round(value));
    } else {
      into.put(column.key(), Json.round(value, column.decimals()));
    }
  }

  private String summary() {
    return String.format(
        Locale.ROOT,
        "%.0f s in %d rendition(s), with a buffer of %.0f s. Means over %d trace(s); the quality is %s.",
        video.seconds(),
        video.ladder().rungs().size(),
        player.maxBufferSeconds(),
        links.size(),
        video.metric());
  }

  public void print(PrintWriter out) {
    TextTable table =
        new TextTable()
            .add(
                Stream.concat(Stream.of("algorithm"), columns.stream().map(Column::heading))
                    .toArray());
    for (JsonNode result : json().path("results")) {
      table.add(
          Stream.concat(
                  Stream.of(result.path("algorithm").asText()),
                  columns.stream()
                      .map(
                          column ->
                              TextTable.fixed(
                                  result.path(column.key()).asDouble(), column.decimals())))
              .toArray());
    }
    out.println(summary());
    out.println();
    table.print(out);
  }

  public String page() {
    ObjectNode root = json().put("summary", summary());
    ArrayNode headings = root.putArray("columns");
    columns.forEach(
        column ->
            headings
                .addObject()
                .put("key", column.key())
                .put("heading", column.heading())
                .put("decimals", column.decimals()));
    ArrayNode plots = root.putArray("plots");
    int affordable =
        Math.max(
            1, MAX_PLOTTED_SEGMENTS / strategies.size() / video.ladder().segmentSeconds().size());
    links.entrySet().stream()
        .limit(affordable)
        .forEach(link -> plots.add(plot(link.getKey(), link.getValue())));
    // The data goes in last and without "<", so no file name can act as a placeholder or a tag.
    return BundledResources.text(Simulation.class, "simulation.html")
        .replace("/*UPLOT_CSS*/", BundledResources.text(Simulation.class, UPLOT + "uPlot.min.css"))
        .replace(
            "/*UPLOT_JS*/", BundledResources.text(Simulation.class, UPLOT + "uPlot.iife.min.js"))
        .replace("/*DATA*/", Json.compact(root).replace("<", "\\u003c"));
  }

  /** For each contender, rows of time, rate, buffer and quality; for the link, of time and rate. */
  private ObjectNode plot(String name, TraceLink link) {
    ObjectNode plot = Json.object().put("trace", name);
    ArrayNode runs = plot.putArray("runs");
    double endSeconds = 0;
    for (AbrStrategy contender : strategies) {
      ArrayNode rows = runs.addArray();
      for (SegmentDownload each : player.play(contender, link).downloads()) {
        rows.addArray()
            .add(Json.round(each.arrivalSeconds(), 3))
            .add(Math.round(each.kilobits() / each.durationSeconds()))
            .add(Json.round(each.bufferSeconds(), 1))
            .add(Json.round(each.quality(), 4));
        endSeconds = Math.max(endSeconds, each.arrivalSeconds());
      }
    }
    ArrayNode rates = plot.putArray("link");
    for (int point = 0; point <= LINK_POINTS; point++) {
      double seconds = endSeconds * point / LINK_POINTS;
      rates.addArray().add(Json.round(seconds, 3)).add(Math.round(link.periodAt(seconds).kbps()));
    }
    return plot;
  }
}
