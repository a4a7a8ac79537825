package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;

/** Compares JSON by its values. */
final class Values {
  private Values() {}

  static void assertHeld(String what, JsonNode recorded, JsonNode today, double tolerance) {
    assertThat(holds(today, recorded, tolerance))
        .as("%s%nwas %s%nis  %s%n", what, recorded, today)
        .isTrue();
  }

  /** Whether today's holds all of the recorded one. Keys and elements may be added, anywhere. */
  static boolean holds(JsonNode today, JsonNode recorded, double tolerance) {
    if (recorded.isObject()) {
      return recorded.properties().stream()
          .allMatch(field -> holds(today.path(field.getKey()), field.getValue(), tolerance));
    }
    if (recorded.isArray()) {
      return today.isArray()
          && recorded
              .valueStream()
              .allMatch(old -> today.valueStream().anyMatch(now -> holds(now, old, tolerance)));
    }
    return recorded.isNumber()
        ? today.isNumber() && Math.abs(today.asDouble() - recorded.asDouble()) <= tolerance
        : recorded.equals(today);
  }
}
