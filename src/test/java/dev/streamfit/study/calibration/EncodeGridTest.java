package dev.streamfit.study.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Content;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncodeGridTest {
  private static final List<BitRate> RATES = List.of(BitRate.ofKbps(1000));

  @Test
  void points_smallClip_scaleTheRateAndListEachCandidateOnce() {
    ReferenceClip clip =
        new ReferenceClip(
            "a", Path.of("a"), "", new Size(320, 180), 30, Content.ofActivity(60, 12));
    // A sixteenth of the pixels takes an eighth of the rate.
    assertThat(new EncodeGrid(4, RATES, List.of(1.0, 0.5), List.of(1, 2)).points(clip))
        .extracting(EncodeGrid.Point::name)
        .containsExactly("a-320x180-1in1-125k", "a-160x90-1in1-125k", "a-160x90-1in2-125k");
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 1", "NaN, 1, 1", "4, 0, 1", "4, 1.1, 1", "4, 1, 0"})
  void create_valueOutOfRange_isRefused(double seconds, double scale, int divisor) {
    assertThatThrownBy(() -> new EncodeGrid(seconds, RATES, List.of(scale), List.of(divisor)))
        .hasMessageStartingWith("--seconds must be above 0");
  }
}
