package dev.streamfit.transcode.pipeline;

import static dev.streamfit.transcode.Probes.at;
import static dev.streamfit.transcode.Probes.rawVideo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.codec.InputFrame;
import dev.streamfit.io.Source;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.Prober;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.RateTrace;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class FramePickerTest {
  private static final Size SIZE = new Size(64, 48);
  private static final long FRAME_US = 40_000;

  /** The frames' native pictures are closed; their times and sizes remain. */
  private static List<List<InputFrame>> groups(Source source, Settings settings) {
    try (WindowReader reader = WindowReader.open(source, settings)) {
      Plan plan = Planner.plan(Prober.probe(reader, settings), settings);
      List<List<InputFrame>> groups = new ArrayList<>();
      try (FramePicker picker = new FramePicker(plan, reader, new RateSchedule(plan, null))) {
        for (List<InputFrame> group = picker.nextGroup(4);
            !group.isEmpty();
            group = picker.nextGroup(4)) {
          group.forEach(input -> input.frame().close());
          groups.add(group);
        }
      }
      return groups;
    }
  }

  private static List<InputFrame> picked(Source source, Settings settings) {
    return groups(source, settings).stream().flatMap(List::stream).toList();
  }

  private static List<Long> keyFrames(Source source, Settings settings) {
    return picked(source, settings).stream()
        .filter(InputFrame::key)
        .map(input -> input.frame().timeUs() / FRAME_US)
        .toList();
  }

  @Property(seed = "1", tries = 25)
  void keptFramesAreEvenlySpacedAndShareAllTimeAndBits(
      @ForAll @IntRange(min = 1, max = 70) int frames,
      @ForAll @IntRange(min = 1, max = 5) int divisor) {
    List<InputFrame> kept =
        picked(rawVideo(frames, frame -> 0), at(100).withFixed(new Size(32, 24), divisor));
    assertThat(kept)
        .extracting(input -> input.frame().timeUs())
        .containsExactlyElementsOf(
            LongStream.iterate(0, frame -> frame < frames, frame -> frame + divisor)
                .mapToObj(frame -> frame * FRAME_US)
                .toList());
    assertThat(kept).allMatch(input -> input.frame().size().equals(new Size(32, 24)));
    assertThat(kept.stream().mapToLong(InputFrame::durationUs).sum()).isEqualTo(frames * FRAME_US);
    assertThat(kept.stream().mapToDouble(InputFrame::allowanceBits).sum())
        .isCloseTo(4000.0 * frames, within(0.01));
  }

  @Test
  void cutGetsAKeyFrameInAGroupOfItsOwn() {
    assertThat(groups(rawVideo(20, frame -> frame / 11), at(100).withFixed(SIZE, 1)))
        .extracting(List::size)
        .containsExactly(1, 4, 4, 2, 1, 4, 4);
  }

  @Test
  void cutInADroppedFrameMovesToTheNextKeptOne() {
    assertThat(keyFrames(rawVideo(30, frame -> frame / 16), at(100).withFixed(SIZE, 3)))
        .containsExactly(0L, 18L);
  }

  @Test
  void cutSoonAfterAKeyFrameGetsNone() {
    assertThat(
            keyFrames(
                rawVideo(40, frame -> frame < 20 ? 0 : frame < 27 ? 1 : 2),
                at(100).withFixed(SIZE, 1)))
        .containsExactly(0L, 20L);
  }

  @Test
  void keyFramesRecurEveryTenSecondsButNotNearTheEnd() {
    assertThat(keyFrames(rawVideo(23 * 25, frame -> 0), at(100).withFixed(SIZE, 1)))
        .containsExactly(0L, 250L);
  }

  @Test
  void lowLatencyHasOneKeyFrameAndEqualShares() {
    List<InputFrame> kept =
        picked(rawVideo(40, frame -> frame / 15), at(100).withFixed(SIZE, 1).withLowLatency(true));
    assertThat(kept).filteredOn(InputFrame::key).hasSize(1);
    assertThat(kept)
        .hasSize(40)
        .allSatisfy(input -> assertThat(input.allowanceBits()).isCloseTo(4000, within(0.01)));
  }

  @Test
  void pictureHoldsThroughAnOutage() {
    RateTrace trace =
        new RateTrace(
            Stream.of(100, 0, 100)
                .map(kbps -> new RateTrace.Period(10 * FRAME_US, BitRate.ofKbps(kbps), 0))
                .toList());
    List<InputFrame> kept = picked(rawVideo(30, frame -> 0), Settings.of(trace).withFixed(SIZE, 1));
    assertThat(kept).hasSize(20);
    assertThat(kept.get(9).durationUs()).isEqualTo(11 * FRAME_US);
    assertThat(kept.get(9).allowanceBits()).isCloseTo(4000, within(0.01));
  }
}
