package dev.streamfit.transcode.plan;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import java.io.IOException;

/** A plan as JSON, so that another process can run it. */
public final class PlanJson {
  // Only the records' components are data. Their other methods derive from them.
  private static final ObjectMapper MAPPER =
      JsonMapper.builder().disable(MapperFeature.AUTO_DETECT_IS_GETTERS).build();

  private PlanJson() {}

  public static String write(Plan plan) {
    return MAPPER.valueToTree(plan).toString();
  }

  /** Reads what {@link #write} wrote. A failure names {@code name}. */
  public static Plan read(String name, String json) {
    JsonNode tree = Json.parse(name, json);
    if (tree.path("version").asInt() != Plan.VERSION) {
      throw Failures.badInput(name, "is not a plan of version " + Plan.VERSION);
    }
    try {
      return MAPPER
          .readerFor(Plan.class)
          .with(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .readValue(tree);
    } catch (IOException e) {
      throw Failures.badInput(name, "is a damaged plan", e);
    }
  }
}
