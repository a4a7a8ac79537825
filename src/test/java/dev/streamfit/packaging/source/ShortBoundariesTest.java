package dev.streamfit.packaging.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ShortBoundariesTest {
  private static final long FRAME_US = 40_000;

  private static List<Long> cut(int frames, int keyInterval) {
    return ShortBoundaries.of(
            SegmentBoundariesTest.index(frames, frame -> frame % keyInterval == 0).keyTimesUs(),
            0,
            0,
            frames * FRAME_US,
            25)
        .timesUs();
  }

  @Test
  void keyFramesEveryTwoSeconds_giveAShortStartAndThenEverySecondCutOnOne() {
    assertThat(cut(350, 50))
        .containsExactly(0L, 2_000_000L, 4_880_000L, 8_000_000L, 10_880_000L, 14_000_000L);
  }

  @Test
  void keyFramesThreeSecondsApart_areAllUsedAfterTheStart() {
    assertThat(cut(525, 75))
        .endsWith(9_000_000L, 12_000_000L, 15_000_000L, 18_000_000L, 21_000_000L);
  }

  @Test
  void aVideoThatStartsLate_isCutFromTheStartOnItsOwnFrames() {
    List<Long> timesUs =
        ShortBoundaries.of(new long[] {5_010_000}, 0, 5_010_000, 9_000_000, 25).timesUs();

    assertThat(timesUs.get(1)).isLessThan(2_100_000);
    assertThat(timesUs.subList(1, timesUs.size() - 1))
        .allMatch(timeUs -> (timeUs - 5_010_000) % FRAME_US == 0);
  }

  @Property(seed = "1", tries = 200)
  void anyFile_isCoveredByShortSegmentsThatStartOnFrames(
      @ForAll @IntRange(min = 1, max = 3000) int frames,
      @ForAll @IntRange(min = 1, max = 900) int keyInterval) {
    List<Long> timesUs = cut(frames, keyInterval);

    assertThat(timesUs)
        .startsWith(0L)
        .endsWith(frames * FRAME_US)
        .allMatch(timeUs -> timeUs % FRAME_US == 0);
    assertThat(timesUs.get(1)).isLessThan(3_100_000);
    for (int at = 1; at < timesUs.size(); at++) {
      assertThat(timesUs.get(at) - timesUs.get(at - 1))
          .isBetween(Math.min(frames * FRAME_US, 999_000L), 4_500_000L);
    }
  }
}
