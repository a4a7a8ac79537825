package dev.streamfit.transcode.probe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Size;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SampleTimesTest {
  private static final Size SIZE = new Size(1280, 720);

  private static Extent lasting(long seconds) {
    return new Extent(0, seconds * 1_000_000, 25, 40_000);
  }

  private static FrameTable groups(long... bytes) {
    boolean[] keys = new boolean[bytes.length];
    Arrays.fill(keys, true);
    return new FrameTable(
        LongStream.range(0, bytes.length).map(at -> at * 4_000_000).toArray(), keys, bytes, true);
  }

  @Test
  void manyKeyFrames_giveOneFromEachQuarterOfTheRates() {
    assertThat(SampleTimes.of(groups(80, 10, 70, 20, 60, 30, 50, 40), lasting(32), SIZE).wantedUs())
        .containsExactly(0L, 12_000_000L, 16_000_000L, 28_000_000L);
  }

  @Test
  void fewKeyFrames_giveEvenTimes_eachWithTheKeyFrameBeforeIt() {
    SampleTimes times = SampleTimes.of(groups(10, 10), lasting(8), SIZE);

    assertThat(times.wantedUs()).containsExactly(900_000L, 2_900_000L, 4_900_000L, 6_900_000L);
    assertThat(times.keysUs()).containsExactly(0L, 0L, 4_000_000L, 4_000_000L);
  }

  @Test
  void aLongerFilm_getsNoMoreSamples_andALargerPictureFewer() {
    FrameTable film = groups(LongStream.range(0, 1800).toArray());

    assertThat(SampleTimes.of(film, lasting(7200), SIZE).wantedUs()).hasSize(4);
    assertThat(SampleTimes.of(film, lasting(7200), new Size(3840, 2160)).wantedUs()).hasSize(2);
  }
}
