package dev.streamfit.packaging.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.FrameTable;
import java.util.List;
import org.junit.jupiter.api.Test;

class SegmentTableTest {
  private static final SegmentBoundaries HALVES =
      new SegmentBoundaries(List.of(0L, 2_000_000L, 4_000_000L), false);

  @Test
  void aSegmentWithoutAKeyFrame_isCountedWithTheOneBeforeIt() {
    assertThat(
            SegmentTable.of(HALVES, SegmentBoundariesTest.index(100, frame -> frame == 0), 0, 0)
                .videoBytes())
        .containsExactly(59_000L, 60_000L);
  }

  @Test
  void anIndexOfKeyFrames_isCountedWithoutTheAudioBetweenThem() {
    FrameTable keys =
        new FrameTable(
            new long[] {0, 2_000_000},
            new boolean[] {true, true},
            new long[] {100_000, 40_000},
            true);

    assertThat(SegmentTable.of(HALVES, keys, 0, 80).videoBytes()).containsExactly(80_000L, 20_000L);
  }

  @Test
  void withoutAnIndex_eachSegmentHasTheMeanRate() {
    assertThat(SegmentTable.of(HALVES, FrameTable.EMPTY, 400, 0).videoBytes())
        .containsExactly(100_000L, 100_000L);
  }

  @Test
  void aQuietSceneBesideLosslessAudio_keepsItsShareOfVideo() {
    FrameTable keys =
        new FrameTable(
            new long[] {0, 2_000_000},
            new boolean[] {true, true},
            new long[] {4_000_000, 1_000_000},
            true);

    assertThat(SegmentTable.of(HALVES, keys, 5000, 5000).videoBytes())
        .containsExactly(2_000_000L, 500_000L);
  }
}
