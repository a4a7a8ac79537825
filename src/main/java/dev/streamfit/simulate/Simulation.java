package dev.streamfit.simulate;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.abr.AbrStrategy;
import dev.streamfit.abr.Playback;
import dev.streamfit.abr.SegmentDownload;
import dev.streamfit.abr.SimulatedPlayer;
import dev.streamfit.abr.TraceLink;
import dev.streamfit.io.Json;
import dev.streamfit.io.PlotPage;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Plays a video with every ABR strategy over every link, and reports as JSON or as a page. */
public final class Simulation {
  private static final int VERSION = 1;

  /** A page plots this many segments at most, over all its traces and strategies. */
  private static final int MAX_PLOTTED_SEGMENTS = 200_000;

  private static final int LINK_POINTS = 600;

  private final SimulatedVideo video;
  private final SimulatedPlayer player;
  private final Map<String, TraceLink> links;
  private final List<AbrStrategy> strategies;
  private final List<Column> columns;

  /** One figure of a playback, with its JSON key and its heading in tables. */
  public record Column(
      String key, String heading, int decimals, ToDoubleFunction<Playback> value) {}

  /** The last two parameters are those of {@link AbrStrategy#all}. */
  public Simulation(
      SimulatedVideo video,
      SimulatedPlayer player,
      Map<String, TraceLink> links,
      List<Double> thresholds,
      double transcodeDelaySeconds) {
    this.video = video;
    this.player = player;
    this.links = links;
    strategies = AbrStrategy.all(video.ladder(), player, thresholds, transcodeDelaySeconds);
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

  public List<Column> columns() {
    return columns;
  }

  public ObjectNode json() {
    ObjectNode root = Json.object().put("version", VERSION).put("manifest", video.manifestName());
    root.put("quality_metric", video.metric())
        .put("seconds", Json.round(video.seconds(), 3))
        .put("buffer_seconds", player.maxBufferSeconds())
        .put("traces", links.size());
    ArrayNode rates = root.putArray("renditions_kbps");
    video.ladder().rungs().forEach(rung -> rates.add(Json.round(rung.kbps(), 1)));
    ArrayNode results = root.putArray("results");
    strategies.forEach(strategy -> results.add(result(strategy)));
    return root;
  }

  private ObjectNode result(AbrStrategy strategy) {
    ObjectNode result = Json.object().put("algorithm", strategy.name());
    ArrayNode rows = Json.array();
    double[] sums = new double[columns.size()];
    links.forEach(
        (name, link) -> {
          Playback playback = player.play(strategy, link);
          ObjectNode row = rows.addObject().put("trace", name);
          for (int index = 0; index < sums.length; index++) {
            double value = columns.get(index).value().applyAsDouble(playback);
            sums[index] += value;
            put(row, columns.get(index), value);
          }
        });
    for (int index = 0; index < sums.length; index++) {
      put(result, columns.get(index), sums[index] / links.size());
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

  public String summary() {
    return String.format(
        Locale.ROOT,
        "%.0f s in %d rendition(s), with a buffer of %.0f s. Means over %d trace(s); the quality is %s.",
        video.seconds(),
        video.ladder().rungs().size(),
        player.maxBufferSeconds(),
        links.size(),
        video.metric());
  }

  public String page() {
    ObjectNode root = json().put("summary", summary());
    ArrayNode headings = root.putArray("columns");
    for (Column column : columns) {
      ObjectNode heading = headings.addObject().put("key", column.key());
      heading.put("heading", column.heading()).put("decimals", column.decimals());
    }
    ArrayNode plots = root.putArray("plots");
    int segments = video.ladder().segmentSeconds().size();
    links.entrySet().stream()
        .limit(Math.max(1, MAX_PLOTTED_SEGMENTS / strategies.size() / segments))
        .forEach(link -> plots.add(plot(link.getKey(), link.getValue())));
    return PlotPage.render(Simulation.class, "simulation.html", root);
  }

  /** For each strategy, rows of time, rate, buffer and quality; for the link, of time and rate. */
  private ObjectNode plot(String name, TraceLink link) {
    ObjectNode plot = Json.object().put("trace", name);
    ArrayNode runs = plot.putArray("runs");
    double endSeconds = 0;
    for (AbrStrategy strategy : strategies) {
      ArrayNode rows = runs.addArray();
      for (SegmentDownload download : player.play(strategy, link).downloads()) {
        rows.addArray()
            .add(Json.round(download.arrivalSeconds(), 3))
            .add(Math.round(download.kilobits() / download.durationSeconds()))
            .add(Json.round(download.bufferSeconds(), 1))
            .add(Json.round(download.quality(), 4));
        endSeconds = Math.max(endSeconds, download.arrivalSeconds());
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
