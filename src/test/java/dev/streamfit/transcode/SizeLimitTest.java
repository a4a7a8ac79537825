package dev.streamfit.transcode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SizeLimitTest {
  private final List<Double> factors = new ArrayList<>();

  private long fit(SizeLimit limit, DoubleToLongFunction bytesAtFactor) {
    return limit.fit(
        factor -> {
          factors.add(factor);
          return bytesAtFactor.applyAsLong(factor);
        });
  }

  @Test
  void resultThatFitsIsNotEncodedAgain() {
    assertThat(fit(new SizeLimit(1000, 0.98, 3, 1), factor -> 1000)).isEqualTo(1000);
    assertThat(factors).containsExactly(1.0);
  }

  @Test
  void sizeThatFollowsTheAimFitsAtTheSecondTry() {
    assertThat(fit(new SizeLimit(1000, 0.98, 3, 1), factor -> Math.round(1200 * factor)))
        .isEqualTo(980);
    assertThat(factors).hasSize(2);
  }

  @Test
  void sizeThatBarelyFollowsTheAimFitsThroughGrowingSteps() {
    assertThat(fit(new SizeLimit(1000, 0.98, 5, 1), factor -> Math.round(800 + 400 * factor)))
        .isLessThanOrEqualTo(1000);
  }

  @ParameterizedTest
  @CsvSource({"0.995,2", "Infinity,5"})
  void sizeThatCannotShrinkIsGivenUp(double maxRetryRatio, int tries) {
    assertThat(fit(new SizeLimit(1000, 0.98, 5, maxRetryRatio), factor -> 1500)).isEqualTo(1500);
    assertThat(factors).hasSize(tries);
  }
}
