package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.plan.Choice;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.Locale;

/** An analysis as JSON and as a table. */
public final class AnalysisView {
  private AnalysisView() {}

  public static ObjectNode json(Analysis analysis) {
    ObjectNode root = Json.object();
    root.put("width", analysis.size().width())
        .put("height", analysis.size().height())
        .put("fps", Json.round(analysis.fps(), 3));
    root.put("duration_seconds", Json.round(Times.seconds(analysis.durationUs()), 3));
    BitRate sourceRate = analysis.sourceRate();
    root.put("source_kbps", sourceRate == null ? Double.NaN : sourceRate.kbps());
    root.put("profile", analysis.profile())
        .put("sa", Json.round(analysis.sa(), 3))
        .put("ta", Json.round(analysis.ta(), 3));
    root.put("target_kbps", analysis.videoRate().kbps()).put("fits", analysis.fits());
    analysis.faults().forEach(root.putArray("warnings")::add);
    ArrayNode candidates = root.putArray("candidates");
    analysis.candidates().forEach(choice -> candidates.add(json(choice)));
    return root.set("chosen", json(analysis.chosen()));
  }

  public static ObjectNode json(Choice choice) {
    ObjectNode node =
        Json.object()
            .put("mode", choice.mode())
            .put("width", choice.size().width())
            .put("height", choice.size().height());
    return node.put("fps", Json.round(choice.fps(), 3))
        .put("quality", Json.round(choice.quality(), 3))
        .put("reachable", choice.reachable());
  }

  static String sizeAndFps(Size size, double fps) {
    return size + " at " + fps(fps) + " fps";
  }

  private static String fps(double fps) {
    return BigDecimal.valueOf(Json.round(fps, 2)).stripTrailingZeros().toPlainString();
  }

  public static void printTable(PrintWriter out, String name, Analysis analysis) {
    BitRate sourceRate = analysis.sourceRate();
    out.println(
        Terminal.printable(name)
            + ": "
            + sizeAndFps(analysis.size(), analysis.fps())
            + (sourceRate == null ? "" : ", " + sourceRate));
    out.printf(
        Locale.ROOT,
        "SA %.2f, TA %.2f; at %s, by the profile %s:%n%n",
        analysis.sa(),
        analysis.ta(),
        analysis.videoRate(),
        Terminal.printable(analysis.profile()));
    out.printf("  %-15s %10s %7s %8s%n", "mode", "size", "fps", "quality");
    for (Choice choice : analysis.candidates()) {
      String note = choice.reachable() ? "" : "  cannot get down to the rate";
      out.printf(
          Locale.ROOT,
          "  %-15s %10s %7s %8.1f%s%n",
          choice.mode(),
          choice.size(),
          fps(choice.fps()),
          choice.quality(),
          choice.equals(analysis.chosen()) ? "  chosen" : note);
    }
    if (analysis.fits()) {
      out.println("\nThe video already fits, and would be copied.");
    }
  }
}
