package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.compare.Inspection;
import dev.streamfit.io.Json;
import dev.streamfit.io.Phrases;
import dev.streamfit.metric.blind.BlindFeatures;
import dev.streamfit.picture.Times;
import dev.streamfit.study.Agreement;
import java.util.List;

/** The result of {@code inspect} as JSON and as text. {@code scale} says what its scores mean. */
public record InspectionView(String file, String scale, Inspection inspection) {
  private static final int WORST_INTERVALS = 3;

  public ObjectNode json() {
    ObjectNode root = Json.object().put("version", 1).put("file", file);
    root.put("quality", Json.round(inspection.quality(), 3)).put("scale", scale);
    ObjectNode features = root.put("damaged", inspection.damaged()).putObject("features");
    for (String name : inspection.features().names()) {
      features.put(name, Json.round(inspection.features().get(name), 6));
    }
    addIntervals(root.putArray("worst"), inspection.worst(WORST_INTERVALS));
    addIntervals(root.putArray("timeline"), inspection.intervals());
    return root;
  }

  private static void addIntervals(ArrayNode rows, List<Inspection.Interval> intervals) {
    for (Inspection.Interval interval : intervals) {
      rows.addObject()
          .put("seconds", Times.seconds(interval.startUs()))
          .put("quality", Json.round(interval.quality(), 3))
          .put("blockiness", Json.round(interval.blockiness(), 4))
          .put("blur", Json.round(interval.blur(), 4))
          .put("packet_loss", Json.round(interval.packetLoss(), 4));
    }
  }

  public void print(Terminal out) {
    out.format("%s: quality %s (%s)", file, TextTable.fixed(inspection.quality(), 1), scale);
    BlindFeatures means = inspection.features();
    TextTable table = new TextTable().row("", "quality", "blockiness", "blur", "packet loss");
    table.row("  whole video").numbers(1, inspection.quality());
    table.numbers(2, means.get("blockiness"), means.get("blur"), means.get("packet_loss"));
    for (Inspection.Interval interval : inspection.worst(WORST_INTERVALS)) {
      table.row("  worst at " + Phrases.time(interval.startUs())).numbers(1, interval.quality());
      table.numbers(2, interval.blockiness(), interval.blur(), interval.packetLoss());
    }
    table.print(out);
  }

  /** The line that says how a trained model did on the videos left out of its fit. */
  public static String describe(Agreement validation) {
    return "On videos left out of the fit: Pearson %s, Spearman %s, RMSE %s."
        .formatted(
            TextTable.fixed(validation.pearson(), 3),
            TextTable.fixed(validation.spearman(), 3),
            TextTable.fixed(validation.rmse(), 3));
  }
}
