package dev.streamfit.packaging.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Timescale;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AacTimelineTest {
  private static final AacConfig STEREO = AacConfig.lowComplexity(48_000, 2);
  private static final Timescale SAMPLES = new Timescale(48_000);
  private static final byte[] HEARD = {1};

  @Property(seed = "1", tries = 100)
  void segmentsOfATrackWithAHoleAndRoundedTimes_haveEachFrameOnceOnItsGrid(
      @ForAll @IntRange(max = 300) int holeStart,
      @ForAll @IntRange(max = 300) int holeFrames,
      @ForAll @IntRange(min = 500, max = 2500) int segmentMs) {
    IntPredicate isHeard = frame -> frame < holeStart || frame >= holeStart + holeFrames;
    List<CodedFrame> track =
        IntStream.range(0, 400)
            .filter(isHeard)
            .mapToLong(frame -> Math.round(SAMPLES.toUs(1024L * frame) / 1000.0) * 1000)
            .mapToObj(timeUs -> new CodedFrame(timeUs, timeUs, 0, true, HEARD))
            .toList();
    List<CodedFrame> laid = new ArrayList<>();
    for (long fromUs = 0; fromUs < 7_000_000; fromUs += 1000L * segmentMs) {
      TimeWindow segment = new TimeWindow(fromUs, fromUs + 1000L * segmentMs);
      laid.addAll(
          AacTimeline.covering(
              track.stream().filter(frame -> segment.includes(frame.timeUs())).toList(),
              STEREO,
              segment,
              0));
    }
    List<Long> slots = laid.stream().map(frame -> SAMPLES.toTicks(frame.timeUs())).toList();

    assertThat(slots).allMatch(ticks -> ticks % 1024 == 0).isSorted();
    assertThat(
            laid.stream()
                .filter(frame -> frame.data() == HEARD)
                .limit(300)
                .map(frame -> SAMPLES.toTicks(frame.timeUs()) / 1024))
        .containsExactlyElementsOf(
            IntStream.range(0, (int) (slots.get(slots.size() - 1) / 1024) + 1)
                .filter(frame -> frame < 400 && isHeard.test(frame))
                .limit(300)
                .mapToObj(Long::valueOf)
                .toList());
    // A frame within a rounding of a join may fall to either side, and players bridge one.
    assertThat(IntStream.range(1, slots.size()).mapToObj(at -> slots.get(at) - slots.get(at - 1)))
        .allMatch(ticks -> ticks <= 2048);
  }

  @Test
  void theLastFrames_endWithTheStream_unlessTheTrackGoesOn() {
    List<CodedFrame> frames =
        LongStream.range(0, 10)
            .mapToObj(at -> new CodedFrame(20_000 * at, 20_000 * at, 20_000, true, HEARD))
            .toList();

    assertThat(AacTimeline.endingAt(frames, 165_000))
        .hasSize(9)
        .last()
        .extracting(CodedFrame::durationUs)
        .isEqualTo(5000L);
    assertThat(AacTimeline.endingAt(frames, 100_000)).isEqualTo(frames);
  }
}
