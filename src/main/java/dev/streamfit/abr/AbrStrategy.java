package dev.streamfit.abr;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** An algorithm with its settings, as a simulation runs it. */
public final class AbrStrategy {
  /** Othman's fixed thresholds for SSIM (4.6.2), as shares of a quality scale. */
  private static final List<Double> THRESHOLD_SHARES = List.of(0.005, 0.02, 0.1);

  /** The thesis's 12 s outlast few of the outages of a mobile link. */
  private static final double CRITICAL_SHARE = 0.5;

  final String name;
  final AbrLadder ladder;
  final int firstLevel;
  final double transcodeDelaySeconds;
  final Supplier<AbrAlgorithm> algorithm;

  private AbrStrategy(
      String name,
      AbrLadder video,
      int firstLevel,
      double delaySeconds,
      Supplier<AbrAlgorithm> algorithm) {
    this.name = name;
    this.ladder = video;
    this.firstLevel = firstLevel;
    this.transcodeDelaySeconds = delaySeconds;
    this.algorithm = algorithm;
  }

  private static AbrStrategy of(String name, AbrLadder video, Supplier<AbrAlgorithm> algorithm) {
    return new AbrStrategy(name, video, 0, 0, algorithm);
  }

  /**
   * Every contender.
   *
   * @param thresholds VQBA's fixed ones, in the quality's units; empty for the thesis's three
   * @param transcodeSeconds what each of streamfit's segments is late by
   */
  public static List<AbrStrategy> all(
      AbrLadder video, SimulatedPlayer player, List<Double> thresholds, double transcodeSeconds) {
    double criticalSeconds = CRITICAL_SHARE * player.maxBufferSeconds();
    List<AbrStrategy> all = new ArrayList<>();
    all.add(
        of(
            "vqba",
            video,
            () -> new Vqba(video, criticalSeconds, Vqba::recentKbps, Vqba::runningThreshold)));
    for (double fixed :
        thresholds.isEmpty()
            ? THRESHOLD_SHARES.stream().map(share -> share * video.qualityRange()).toList()
            : thresholds) {
      all.add(
          of(
              "vqba-" + BigDecimal.valueOf(fixed).stripTrailingZeros().toPlainString(),
              video,
              () -> new Vqba(video, criticalSeconds, Vqba::recentKbps, past -> fixed)));
    }
    all.add(
        of(
            "vqba-thesis",
            video,
            () ->
                new Vqba(
                    video, Vqba.THESIS_CRITICAL_SECONDS, Vqba::meanKbps, Vqba::runningThreshold)));
    all.add(of("bba", video, () -> new Bba(video, player.maxBufferSeconds())));
    all.add(of("festive", video, () -> new Festive(video)));
    all.add(of("osmf", video, () -> new Osmf(video)));
    all.add(streamfit(video.transcodedTo(AutoRateSelector.STEPS_KBPS), transcodeSeconds));
    return all;
  }

  /** The proxy's rule, for a player that reports its throughput and its buffer. */
  private static AbrStrategy streamfit(AbrLadder video, double transcodeSeconds) {
    List<Integer> steps = video.rungs().stream().map(rung -> (int) Math.ceil(rung.kbps())).toList();
    AutoRateSelector follower =
        new AutoRateSelector(steps, AutoRateSelector.VISIBLE_GAIN_SHARE * video.qualityRange());
    AbrAlgorithm rule =
        (past, bufferSeconds) ->
            steps.indexOf(
                follower.nextKbps(
                    ThroughputForecast.conservativeKbps(
                        AbrAlgorithm.latestKbps(past, ThroughputForecast.WINDOW_SAMPLES)),
                    AbrAlgorithm.last(past).stallSeconds() > 0 ? 0 : bufferSeconds,
                    steps.get(AbrAlgorithm.last(past).level()),
                    kbps -> video.quality(past.size(), steps.indexOf(kbps))));
    return new AbrStrategy(
        "streamfit",
        video,
        steps.indexOf(follower.affordableKbps(AutoRateSelector.DEFAULT_LINK_KBPS, 0)),
        transcodeSeconds,
        () -> rule);
  }

  public String name() {
    return name;
  }
}
