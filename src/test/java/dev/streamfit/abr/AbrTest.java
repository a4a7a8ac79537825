package dev.streamfit.abr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The algorithms and the simulated player, against values worked out from their definitions. */
class AbrTest {
  private static final AutoRateSelector SELECTOR =
      new AutoRateSelector(AutoRateSelector.STEPS_KBPS, 1);

  /** Segments of 4 s at 250, 500, 1000 and 2000 kbit/s, of which the last two look alike. */
  private static AbrLadder video(int segments) {
    double[] quality = {0.80, 0.90, 0.95, 0.951};
    return new AbrLadder(
        Collections.nCopies(segments, 4.0),
        IntStream.range(0, 4)
            .mapToObj(
                level ->
                    new AbrLadder.Rung(
                        250 << level,
                        Collections.nCopies(segments, 1000.0 * (1 << level)),
                        Collections.nCopies(segments, quality[level])))
            .toList(),
        1);
  }

  private static List<SegmentDownload> past(int count, int level, double linkKbps) {
    double kilobits = 1000 << level;
    return IntStream.range(0, count)
        .mapToObj(
            at ->
                new SegmentDownload(
                    level,
                    kilobits,
                    4,
                    video(1).quality(0, level),
                    kilobits / linkKbps,
                    4.0 * at,
                    0,
                    0))
        .toList();
  }

  private static Playback play(
      String name, SimulatedPlayer player, int segments, TraceLink.Period... periods) {
    return player.play(
        AbrStrategy.all(video(segments), player, List.of(), 0.5).stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(),
        new TraceLink(List.of(periods)));
  }

  @Test
  void aLinkWaitsOutOutagesAndStartsAgain() {
    TraceLink link =
        new TraceLink(
            List.of(
                new TraceLink.Period(1, 0, 0),
                new TraceLink.Period(2, 100, 0),
                new TraceLink.Period(3, 0, 0)));
    assertThat(link.arrivalSeconds(0, 100)).isEqualTo(2);
    assertThat(link.arrivalSeconds(0, 200)).isEqualTo(3);
    assertThat(link.arrivalSeconds(2, 150)).isEqualTo(7.5);
    assertThat(link.arrivalSeconds(10, 2e9)).isEqualTo(6e7 + 9);
  }

  @Test
  void stallsAndStartUpAreCountedApart() {
    // Each lowest segment takes 0.5 + 5 s, and plays for 4.
    TraceLink.Period slow = new TraceLink.Period(1, 200, 0.5);
    Playback eager = play("bba", new SimulatedPlayer(120, 0), 5, slow);
    assertThat(
            List.of(eager.startupSeconds(), eager.stallSeconds(), eager.bytes(), eager.meanKbps()))
        .containsExactly(5.5, 6.0, 625_000.0, 250.0);
    assertThat(eager.stalls()).isEqualTo(4);
    Playback patient = play("bba", new SimulatedPlayer(120, 8), 5, slow);
    assertThat(List.of(patient.startupSeconds(), patient.stallSeconds()))
        .containsExactly(11.0, 0.5);
  }

  @Test
  void noBufferPassesItsLimitAndTimeAddsUp() {
    Random random = new Random(1);
    for (int round = 0; round < 50; round++) {
      SimulatedPlayer player = new SimulatedPlayer(4 + random.nextInt(60), 4);
      TraceLink link =
          new TraceLink(
              IntStream.range(0, 20)
                  .mapToObj(
                      at ->
                          new TraceLink.Period(
                              1 + random.nextInt(20), at % 4 * random.nextInt(2000) + at, 0.1))
                  .toList());
      for (AbrStrategy strategy : AbrStrategy.all(video(40), player, List.of(), 0.5)) {
        Playback playback = player.play(strategy, link);
        SegmentDownload last = AbrAlgorithm.last(playback.downloads());
        assertThat(playback.downloads())
            .allMatch(each -> each.bufferSeconds() <= player.maxBufferSeconds() + 1e-9);
        assertThat(last.arrivalSeconds() + last.bufferSeconds())
            .isCloseTo(playback.startupSeconds() + 160 + playback.stallSeconds(), within(1e-6));
      }
    }
  }

  @Test
  void vqbaFollowsItsFigure() {
    Vqba vqba = new Vqba(video(9), 12, Vqba::meanKbps, past -> 0.005);
    assertThat(vqba.nextLevel(past(3, 2, 5000), 12)).as("critical zone").isZero();
    assertThat(vqba.nextLevel(past(3, 2, 250), 30)).as("critical link").isZero();
    assertThat(vqba.nextLevel(past(3, 1, 1500), 30)).as("a gain").isEqualTo(2);
    assertThat(vqba.nextLevel(past(3, 2, 5000), 30)).as("no gain").isEqualTo(2);
    assertThat(vqba.nextLevel(past(3, 2, 600), 30)).as("a dip").isEqualTo(2);
    assertThat(
            Vqba.runningThreshold(
                Stream.of(0, 2, 1).map(level -> past(1, level, 1).get(0)).toList()))
        .isCloseTo(0.05, within(1e-9));
  }

  @Test
  void bbaMapsTheBufferAndSticks() {
    // The map rises from 250 at 45 s to 2000 at 108 s, and is 750 at 63 s.
    Bba bba = new Bba(video(9), 120);
    assertThat(Stream.of(45, 63, 108).map(buffer -> bba.nextLevel(past(1, 0, 1), buffer)))
        .containsExactly(0, 1, 3);
    assertThat(Stream.of(1, 2, 3).map(level -> bba.nextLevel(past(1, level, 1), 63)))
        .containsExactly(1, 2, 2);
  }

  @Test
  void festiveStepsOneLevelAndOsmfJumps() {
    Festive festive = new Festive(video(9));
    assertThat(
            List.of(
                festive.nextLevel(past(2, 0, 9000), 30),
                festive.nextLevel(past(6, 0, 9000), 30),
                festive.nextLevel(past(6, 3, 300), 30)))
        .containsExactly(0, 1, 2);
    Osmf osmf = new Osmf(video(9));
    assertThat(List.of(osmf.nextLevel(past(1, 0, 9000), 0), osmf.nextLevel(past(1, 3, 600), 99)))
        .containsExactly(3, 1);
  }

  @Test
  void autoRate_anyPreviousRate_leavesHeadroomAndUsesHalfOfTheLink() {
    for (int link = 100; link < 30_000; link += 7) {
      for (int previous : AutoRateSelector.STEPS_KBPS) {
        assertThat((double) SELECTOR.nextKbps(link, 10, previous, kbps -> 90))
            .isBetween(0.54 * link, 0.8001 * link);
      }
      assertThat(SELECTOR.nextKbps(link, 0, 0, kbps -> 90)).isLessThanOrEqualTo(link / 2);
    }
  }

  @Test
  void autoRate_invisibleGain_doesNotClimb() {
    assertThat(SELECTOR.nextKbps(1000, 20, 560, kbps -> kbps / 1000.0)).isEqualTo(560);
    assertThat(SELECTOR.nextKbps(1000, 20, 560, kbps -> kbps / 10.0)).isEqualTo(800);
  }

  @Test
  void streamfitStrategy_linkBelowTheLadder_keepsPlaying() {
    TraceLink.Period slow = new TraceLink.Period(1, 200, 0.1);
    assertThat(play("bba", new SimulatedPlayer(120, 0), 30, slow).stallSeconds()).isGreaterThan(30);
    Playback ours = play("streamfit", new SimulatedPlayer(120, 0), 30, slow);
    assertThat(ours.stallSeconds()).isZero();
    assertThat(ours.worstQuality()).isLessThan(0.8);
  }

  @Test
  void aBudgetEvensQualityAndPassesOnWhatASlowViewerLeaves() {
    List<Integer> steps = IntStream.rangeClosed(1, 100).mapToObj(step -> 10 * step).toList();
    List<FairShare.Demand> demands =
        List.of(
            FairShare.Demand.of(steps, kbps -> kbps / 10.0),
            FairShare.Demand.of(steps, kbps -> kbps / 30.0),
            FairShare.Demand.of(steps.subList(0, 5), kbps -> kbps / 30.0));
    assertThat(
            demands.stream().map(demand -> demand.kbpsFor(FairShare.commonQuality(demands, 850))))
        .containsExactly(200, 600, 50);
    assertThat(demands.stream().map(demand -> demand.kbpsFor(FairShare.commonQuality(demands, 1))))
        .containsOnly(10);
  }

  @Test
  void theGaugeTellsAPacedPlayerFromASlowLink() {
    ThroughputEstimator gauge = new ThroughputEstimator();
    double now = 0;
    List<Double> seen = new ArrayList<>();
    for (double gapSeconds : new double[] {1, 1, 1, 1, 4, 4, 4, 10}) {
      gauge.onSent(new ThroughputEstimator.Sent(2000, 4, now, now, true));
      now += gapSeconds;
      gauge.onRequest(now);
      seen.add(gauge.linkKbps());
    }
    assertThat(seen.get(3)).isCloseTo(2000, within(1e-6));
    assertThat(seen.get(6)).isGreaterThan(2000);
    assertThat(seen.get(7)).isEqualTo(200);
  }
}
