package dev.streamfit.packaging.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.FrameTable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SegmentBoundariesTest {
  private static final long FRAME_US = 40_000;

  static FrameTable index(int frames, IntPredicate isKey) {
    boolean[] keys = new boolean[frames];
    IntStream.range(0, frames).forEach(frame -> keys[frame] = isKey.test(frame));
    return new FrameTable(
        LongStream.range(0, frames).map(frame -> frame * FRAME_US).toArray(),
        keys,
        IntStream.range(0, frames).mapToLong(frame -> keys[frame] ? 10_000 : 1000).toArray(),
        false);
  }

  private static SegmentBoundaries cut(int frames, IntPredicate isKey) {
    return SegmentBoundaries.of(
        index(frames, isKey), 0, 0, frames * FRAME_US, SegmentBoundaries.MIN_KEY_SEGMENT_US);
  }

  @Test
  void keyFramesEveryTwoSecondsGiveSegmentsOfFourAndNoTinyLastOne() {
    assertThat(cut(310, frame -> frame % 50 == 0))
        .isEqualTo(new SegmentBoundaries(List.of(0L, 4_000_000L, 8_000_000L, 12_400_000L), true));
  }

  @Property(seed = "1", tries = 100)
  void anyFileIsCoveredBySegmentsOfOneToTwelveSeconds(
      @ForAll @IntRange(min = 25, max = 3000) int frames,
      @ForAll @IntRange(min = 2, max = 900) int keyInterval) {
    SegmentBoundaries boundaries = cut(frames, frame -> frame % keyInterval == 0);
    List<Long> timesUs = boundaries.timesUs();
    assertThat(timesUs)
        .startsWith(0L)
        .endsWith(frames * FRAME_US)
        .allMatch(timeUs -> timeUs % FRAME_US == 0);
    for (int at = 1; at < timesUs.size(); at++) {
      assertThat(timesUs.get(at) - timesUs.get(at - 1)).isBetween(1_000_000L, 12_000_000L);
    }
    assertThat(boundaries.onKeyFrames())
        .isEqualTo(
            timesUs.stream()
                .limit(timesUs.size() - 1)
                .allMatch(timeUs -> timeUs / FRAME_US % keyInterval == 0));
  }
}
