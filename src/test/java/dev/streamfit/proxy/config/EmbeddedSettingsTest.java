package dev.streamfit.proxy.config;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;

class EmbeddedSettingsTest {
  @Test
  void parse_severalMistakes_namesEachByItsKey() {
    Map<String, String> settings =
        Map.of("listen", "127.0.0.1:0", "colour", "red", "stop-timeout", "soon");
    assertThatThrownBy(() -> EmbeddedSettings.parse(settings))
        .hasMessageContainingAll(
            "no setting 'listen'", "no setting 'colour'", "stop-timeout: 'soon'")
        .hasMessageNotContaining("STREAMFIT_");
  }
}
