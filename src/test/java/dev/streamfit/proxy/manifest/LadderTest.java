package dev.streamfit.proxy.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LadderTest {
  @Test
  void rungsGoBelowTheLowestAndIntoWideGaps() {
    assertThat(new Ladder(List.of(), 0, 0).rungs(List.of(800, 1600, 6400), 3))
        .containsExactly(3200, 400, 200, 100);
  }

  @Test
  void soundThatIsFetchedApartIsNotHalved() {
    assertThat(new Ladder(List.of(), 0, 128).rungs(List.of(328), 3)).containsExactly(228, 178);
  }

  @Test
  void aCapGetsARungOfItsOwnUnlessTheOriginHasOneNearIt() {
    assertThat(new Ladder(List.of(), 600, 0).rungs(List.of(300, 2000), 1))
        .containsExactly(600, 150);
    assertThat(new Ladder(List.of(), 600, 0).rungs(List.of(560, 2000), 1)).containsExactly(280);
  }

  @Test
  void onlyAllowedRatesAreUsed() {
    assertThat(new Ladder(List.of(150, 450, 5000), 0, 0).rungs(List.of(1000), 3))
        .containsExactly(450, 150);
  }
}
