package dev.streamfit.qoe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoundsTest {
  @Test
  void create_heightUnderAMacroblock_isRefused() {
    assertThat(new Bounds(null, 16, 0, 0.1).maxHeight()).isEqualTo(16);
    assertThatThrownBy(() -> new Bounds(null, 15, 0, 30))
        .hasMessage("a height must be at least 16, not 15");
  }

  @ParameterizedTest
  @CsvSource({"-1, 30", "0, 0.09", "31, 30", "NaN, 30", "0, NaN"})
  void create_impossibleFrameRates_isRefused(double minFps, double maxFps) {
    assertThatThrownBy(() -> new Bounds(null, 720, minFps, maxFps))
        .hasMessageEndingWith("is not a range of frame rates");
  }
}
