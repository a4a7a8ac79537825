package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.study.Agreement;
import dev.streamfit.study.calibration.Calibration;
import dev.streamfit.study.calibration.CrossValidation;
import java.nio.file.Path;

/** A calibration's cross-validation as JSON and as a table. */
public record CalibrationView(Path profile, Calibration calibration) {
  public ObjectNode json() {
    ObjectNode root = Json.object().put("profile", profile.toString());
    root.put("clips", calibration.clips()).put("encodes", calibration.encodes());
    ArrayNode models = root.putArray("models");
    for (CrossValidation validation : calibration.validations()) {
      ObjectNode model = models.addObject().put("model", validation.model());
      validation.agreement().addTo(model, "encodes");
      model
          .put("mean_loss", validation.meanLoss())
          .put("worst_loss", validation.worstLoss())
          .put("target_error", validation.targetError());
    }
    return root;
  }

  public void print(Terminal out) {
    int clips = calibration.clips();
    out.format("%s: fitted on %d clips. With each clip left out in turn:", profile, clips);
    out.line("");
    String headings = "encodes Pearson Spearman   RMSE outliers mean loss worst loss target error";
    out.format("%-30s %s", "model", headings);
    for (CrossValidation validation : calibration.validations()) {
      Agreement fit = validation.agreement();
      out.format(
          "%-30s %7d %7.3f %8.3f %6.2f %8.2f %9.2f %10.2f %12.2f",
          validation.model(),
          fit.count(),
          fit.pearson(),
          fit.spearman(),
          fit.rmse(),
          fit.outlierRatio(),
          validation.meanLoss(),
          validation.worstLoss(),
          validation.targetError());
    }
    out.line("");
    out.line("Loss: the points by which a model's choice scored under the best candidate.");
    out.line("Target error: the mean points between its choice's score and its prediction.");
  }
}
