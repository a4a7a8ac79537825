package dev.streamfit.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.io.Phrases;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The quality of a rendition's segments, in their order.
 *
 * @param metric {@code mdvqm} for a prediction, or the name of what was measured
 * @param values the last one also stands for any segment after it
 */
public record SegmentQuality(String metric, List<Double> values) {
  public static final String PREDICTED = "mdvqm";

  /** The scheme of the {@code SupplementalProperty} that holds it in an MPD. */
  public static final String SCHEME = "urn:streamfit:segment-quality:1";

  /** The HLS tag whose {@code URI} points to the side file. */
  public static final String TAG = "#EXT-X-STREAMFIT-QUALITY";

  private static final int VERSION = 1;

  public double at(int segment) {
    return values.get(Math.min(segment, values.size() - 1));
  }

  /** Reads the metric and then the values, with white space between them. */
  public static SegmentQuality parse(String where, String text) {
    List<String> words = List.of(text.strip().split("\\s+", -1));
    List<Double> values = new ArrayList<>();
    for (String word : words.subList(1, words.size())) {
      boolean numeric = word.matches("\\d{1,9}([.,]\\d+)?");
      values.add(numeric ? Double.parseDouble(word.replace(',', '.')) : Double.NaN);
    }
    return checked(where, words.get(0), values);
  }

  private static SegmentQuality checked(String where, String metric, List<Double> values) {
    if (!metric.matches("[\\w-]{1,40}")
        || values.isEmpty()
        || !values.stream().allMatch(value -> value >= 0 && value < 1e9)) {
      throw Failures.badInput(
          where, "its quality must be a metric's name and a number for each segment");
    }
    return new SegmentQuality(metric.toLowerCase(Locale.ROOT), values);
  }

  /** The inverse of {@link #parse}. */
  public String text() {
    return metric + " " + values.stream().map(Phrases::number).collect(Collectors.joining(" "));
  }

  /** The side file of a playlist, for renditions known by their {@code BANDWIDTH}. */
  public static String sideFile(Map<Long, SegmentQuality> byBandwidth) {
    ObjectNode root = Json.object().put("version", VERSION);
    ArrayNode renditions = root.putArray("renditions");
    for (Map.Entry<Long, SegmentQuality> entry : new TreeMap<>(byBandwidth).entrySet()) {
      ObjectNode rendition = renditions.addObject().put("bandwidth", entry.getKey());
      rendition.put("metric", entry.getValue().metric());
      entry.getValue().values().forEach(rendition.putArray("quality")::add);
    }
    return Json.compact(root) + "\n";
  }

  /** Reads what {@link #sideFile} wrote. */
  public static Map<Long, SegmentQuality> readSideFile(String name, String text) {
    JsonNode root = Json.parse(name, text);
    if (Json.number(Json.field(root, "version")) != VERSION) {
      throw Failures.badInput(name, "is not a quality file of version " + VERSION);
    }
    Map<Long, SegmentQuality> byBandwidth = new TreeMap<>();
    for (JsonNode rendition : Json.field(root, "renditions")) {
      List<Double> values = new ArrayList<>();
      Json.field(rendition, "quality").forEach(value -> values.add(Json.number(value)));
      long bandwidth = Math.round(Json.number(Json.field(rendition, "bandwidth")));
      String metric = Json.field(rendition, "metric").asText().strip();
      byBandwidth.put(bandwidth, checked(name + ": rendition " + bandwidth, metric, values));
    }
    return byBandwidth;
  }
}
