package dev.streamfit.abr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SequentialFetchTest {
  /** Asked for at 0 s, and sent after a wait, with 2000 kilobits. */
  private static SequentialFetch sentAt(double seconds) {
    SequentialFetch first = SequentialFetch.startingAt(0);
    first.onSent(2000, seconds);
    return first;
  }

  @Test
  void theWait_isLeftOutOfTheLinksRate() {
    assertThat(sentAt(2).linkKbps()).isZero();
    assertThat(sentAt(2).next(2.1).linkKbps()).isCloseTo(20_000, within(1.0));
    assertThat(sentAt(2).next(7).linkKbps()).isCloseTo(400, within(1.0));
  }

  @Test
  void aPlayerThatMayFetchAhead_isNeverMeasured() {
    for (SequentialFetch second :
        List.of(SequentialFetch.startingAt(0).next(0.001), sentAt(0.001).next(0.002))) {
      second.onSent(2000, 2);

      assertThat(second.linkKbps()).isZero();
      assertThat(second.next(2.1).linkKbps()).isZero();
    }
  }

  @Test
  void aMeasurement_outlastsAFullBufferForTwelveSeconds() {
    SequentialFetch segment = sentAt(1.9).next(2);
    List<Long> kbps = new ArrayList<>();
    for (int seconds = 2; seconds < 20; seconds += 5) {
      segment.onSent(2000, seconds);
      segment = segment.next(seconds + 5);
      kbps.add(Math.round(segment.linkKbps()));
    }

    assertThat(kbps).containsExactly(20_000L, 20_000L, 400L, 400L);
  }
}
