package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.picture.ByteSize;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.Result;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.plan.Choice;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A transcode's closing summary. */
public final class ResultView {
  private ResultView() {}

  public static ObjectNode json(String input, String output, Result result) {
    Analysis analysis = result.analysis();
    ObjectNode root =
        Json.object().put("input", input).put("output", output).put("copied", analysis.fits());
    root.set("chosen", AnalysisView.json(analysis.chosen()));
    root.put("profile", analysis.profile()).put("mode_changes", result.changes());
    root.put("target_kbps", result.targetRate().kbps())
        .put("video_kbps", result.videoRate().kbps());
    root.put("rate_error_percent", Json.round(100 * result.rateError(), 2))
        .put("transparent", result.transparent());
    root.put("frame_count", result.frames())
        .put("duration_seconds", Json.round(Times.seconds(result.durationUs()), 3))
        .put("bytes", result.totalBytes())
        .put("cut_short", result.cutShort());
    result.warnings().forEach(root.putArray("warnings")::add);
    return root;
  }

  public static String text(String output, @Nullable ByteSize limit, Result result) {
    Analysis analysis = result.analysis();
    List<String> lines = new ArrayList<>();
    lines.add(
        String.format(
            Locale.ROOT,
            "%s: %.1f s, %s",
            Terminal.printable(output),
            Times.seconds(result.durationUs()),
            new ByteSize(Math.max(1, result.totalBytes()))));
    if (result.cutShort()) {
      lines.add("Incomplete: the input is cut short.");
    }
    if (analysis.fits()) {
      lines.add(
          "Copied the video: at "
              + result.videoRate()
              + " it already fits "
              + (limit == null ? result.targetRate() : limit)
              + ".");
      return String.join("\n", lines);
    }
    Choice chosen = analysis.chosen();
    lines.add(
        "Chose "
            + AnalysisView.sizeAndFps(chosen.size(), chosen.fps())
            + " ("
            + chosen.mode()
            + "): "
            + reason(analysis)
            + ".");
    if (result.changes() > 0) {
      lines.add(
          "Changed mode "
              + (result.changes() == 1 ? "once" : result.changes() + " times")
              + " to follow the content and the rate.");
    }
    if (limit == null) {
      lines.add(
          String.format(
              Locale.ROOT,
              "Asked for %s, reached %s (%+.1f%%).",
              result.targetRate(),
              result.videoRate(),
              100 * result.rateError()));
    } else {
      lines.add(
          String.format(
              Locale.ROOT,
              "Asked for %s, filled %.1f%% of it, with video at %s.",
              limit,
              100.0 * result.totalBytes() / limit.bytes(),
              result.videoRate()));
    }
    if (result.transparent()) {
      lines.add(
          "Stayed under the target: the picture is already transparent, so more bits would not show.");
    }
    return String.join("\n", lines);
  }

  private static String reason(Analysis analysis) {
    Choice chosen = analysis.chosen();
    Choice rival = analysis.candidates().get(0);
    if (rival.size().pixels() == chosen.size().pixels() && rival.divisor() == chosen.divisor()) {
      rival = null;
      for (Choice other : analysis.candidates().subList(1, analysis.candidates().size())) {
        rival = rival == null || other.quality() > rival.quality() ? other : rival;
      }
    }
    String own = String.format(Locale.ROOT, "predicted quality %.1f", chosen.quality());
    if (rival == null) {
      return own + ", and no other candidate was allowed";
    }
    String shape = AnalysisView.sizeAndFps(rival.size(), rival.fps());
    return rival.reachable()
        ? String.format(Locale.ROOT, "%s, against %.1f for %s", own, rival.quality(), shape)
        : own + "; " + shape + " cannot get down to the rate";
  }
}
