package dev.streamfit.transcode.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.io.RecordJson;
import java.io.IOException;

/** A plan as JSON, so that another process can run it. */
public final class PlanJson {

  private PlanJson() {}

  public static String write(Plan plan) {
    return RecordJson.write(plan);
  }

  /** Reads what {@link #write} wrote. A failure names {@code name}. */
  public static Plan read(String name, String json) {
    JsonNode tree = Json.parse(name, json);
    if (tree.path("version").asInt() != Plan.VERSION) {
      throw Failures.badInput(name, "is not a plan of version " + Plan.VERSION);
    }
    try {
      return RecordJson.read(Plan.class, json);
    } catch (IOException e) {
      throw Failures.badInput(name, "is a damaged plan", e);
    }
  }
}
