package dev.streamfit.transcode.pipeline;

import static dev.streamfit.transcode.Probes.at;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.testing.Clips;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.plan.PlanJson;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PipelineTest {
  private static final Source SOURCE = Source.of(Clips.base());
  private static final Settings SETTINGS =
      at(100).withFixed(new Size(320, 180), 1).withVideoOnly(true).withOutput(Container.TS, false);

  private static List<CodedFrame> run(Plan plan, TimeWindow window) {
    List<CodedFrame> frames = new ArrayList<>();
    Pipeline.run(plan, SOURCE, window, frames::add);
    return frames;
  }

  private static Plan plan(TimeWindow window) {
    return Planner.plan(
        Transcoder.probe(SOURCE, SETTINGS.withWindow(window)), SETTINGS.withWindow(window));
  }

  private static void assertLandsOnItsRateAndKeepsItsTimes(
      List<CodedFrame> frames, int startSeconds, int seconds) {
    assertThat(frames).hasSize(seconds * Clips.FPS);
    assertThat(frames.get(0).key()).isTrue();
    assertThat(frames.get(0).timeUs()).isEqualTo(Times.micros(startSeconds));
    long bytes = CodedFrame.totalBytes(frames) + (long) frames.size() * TsOverhead.DELIMITER_BYTES;
    assertThat(bytes * 0.008 / seconds).isCloseTo(100, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"0,2", "4,2", "6,4"})
  void plannedWindowLandsOnItsRateAndKeepsItsTimes(int start, int seconds) {
    TimeWindow window = new TimeWindow(Times.micros(start), Times.micros(start + seconds));
    assertLandsOnItsRateAndKeepsItsTimes(run(plan(window), window), start, seconds);
  }

  @Test
  void anyWindowOfAWholePlanRunsAlone() {
    Plan whole = plan(TimeWindow.ALL);
    assertLandsOnItsRateAndKeepsItsTimes(
        run(whole, new TimeWindow(Long.MIN_VALUE, 4_000_000)), 0, 4);
    assertLandsOnItsRateAndKeepsItsTimes(
        run(whole, new TimeWindow(7_000_000, Long.MAX_VALUE)), 7, 5);
  }

  @Test
  void planFromJsonGivesTheSameFrames() {
    TimeWindow window = new TimeWindow(2_000_000, 4_000_000);
    Plan plan = plan(window);
    assertThat(run(PlanJson.read("plan", PlanJson.write(plan)), window))
        .isNotEmpty()
        .usingRecursiveComparison()
        .isEqualTo(run(plan, window));
  }
}
