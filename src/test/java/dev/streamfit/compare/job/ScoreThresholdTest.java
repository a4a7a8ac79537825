package dev.streamfit.compare.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.compare.Metric;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScoreThresholdTest {
  @Test
  void parse_namedOrOnlyMetric_givesThatMetric() {
    assertThat(ScoreThreshold.parse(" ssim : .95 ", Metric.DEFAULTS))
        .isEqualTo(new ScoreThreshold(Metric.SSIM, 0.95));
    assertThat(ScoreThreshold.parse("35", List.of(Metric.PSNR)))
        .isEqualTo(new ScoreThreshold(Metric.PSNR, 35));
  }

  @ParameterizedTest
  @ValueSource(strings = {"35", "psnr", "psnr=high", ""})
  void parse_missingMetricOrNumber_isRefused(String text) {
    assertThatThrownBy(() -> ScoreThreshold.parse(text, Metric.DEFAULTS))
        .hasMessageContaining("needs a metric and a number");
  }

  @Test
  void violation_followsTheDirectionOfTheMetric() {
    assertThat(new ScoreThreshold(Metric.PSNR, 35).violation(35)).isEmpty();
    assertThat(new ScoreThreshold(Metric.PSNR, 35).violation(34.5))
        .contains("psnr is 34.5, below 35");
    assertThat(new ScoreThreshold(Metric.GMSD, 0.1).violation(0.05)).isEmpty();
    assertThat(new ScoreThreshold(Metric.GMSD, 0.1).violation(0.2))
        .contains("gmsd is 0.2, above 0.1");
  }
}
