package dev.streamfit.proxy.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.proxy.http.HttpFailure;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SoundPlanTest {
  private static Optional<String> planThatFails(HttpFailure failure) {
    return SoundPlan.ifPossible(
        () -> {
          throw failure;
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {499, 503, 504})
  void aPassingFailureIsThrown(int status) {
    HttpFailure failure = new HttpFailure(status, "not now");
    assertThatThrownBy(() -> planThatFails(failure)).isSameAs(failure);
  }

  @ParameterizedTest
  @ValueSource(ints = {404, 502})
  void aLastingFailureKeepsTheOriginsSound(int status) {
    assertThat(planThatFails(new HttpFailure(status, "never"))).isEmpty();
  }
}
