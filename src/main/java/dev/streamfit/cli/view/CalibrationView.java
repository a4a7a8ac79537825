package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.study.Agreement;
import dev.streamfit.study.calibration.Calibration;
import dev.streamfit.study.calibration.CrossValidation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A calibration's validation as JSON and as a table. */
public final class CalibrationView {
  private CalibrationView() {}

  public static ObjectNode json(Path file, Calibration calibration) {
    ObjectNode root =
        Json.object()
            .put("profile", file.toString())
            .put("clips", calibration.clips())
            .put("encodes", calibration.encodes());
    ArrayNode models = root.putArray("models");
    for (CrossValidation each : calibration.validations()) {
      Agreement agreement = each.agreement();
      ObjectNode model =
          models.addObject().put("model", each.model()).put("encodes", agreement.count());
      model
          .put("pearson", agreement.pearson())
          .put("spearman", agreement.spearman())
          .put("rmse", agreement.rmse())
          .put("outlier_ratio", agreement.outlierRatio());
      model
          .put("mean_loss", each.meanLoss())
          .put("worst_loss", each.worstLoss())
          .put("target_error", each.targetError());
    }
    return root;
  }

  public static String text(Path file, Calibration calibration) {
    List<String> lines = new ArrayList<>();
    lines.add(
        Terminal.printable(
            file
                + ": fitted on "
                + calibration.clips()
                + " clips. With each clip left out in turn:"));
    lines.add("");
    lines.add(
        String.format(
            "%-30s %7s %7s %8s %6s %8s %9s %10s %12s",
            "model",
            "encodes",
            "Pearson",
            "Spearman",
            "RMSE",
            "outliers",
            "mean loss",
            "worst loss",
            "target error"));
    for (CrossValidation each : calibration.validations()) {
      Agreement fit = each.agreement();
      lines.add(
          String.format(
              Locale.ROOT,
              "%-30s %7d %7.3f %8.3f %6.2f %8.2f %9.2f %10.2f %12.2f",
              each.model(),
              fit.count(),
              fit.pearson(),
              fit.spearman(),
              fit.rmse(),
              fit.outlierRatio(),
              each.meanLoss(),
              each.worstLoss(),
              each.targetError()));
    }
    lines.add("");
    lines.add("Loss: the points by which a model's choice scored under the best candidate.");
    lines.add("Target error: the mean points between its choice's score and its prediction.");
    return String.join("\n", lines);
  }
}
