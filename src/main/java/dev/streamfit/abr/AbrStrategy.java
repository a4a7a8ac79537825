package dev.streamfit.abr;

import dev.streamfit.io.Phrases;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * An algorithm with its settings, as a simulation runs it.
 *
 * @param transcodeDelaySeconds how late each segment is
 * @param algorithm makes one for each playback, since some keep state
 */
public record AbrStrategy(
    String name,
    AbrLadder ladder,
    int firstLevel,
    double transcodeDelaySeconds,
    Supplier<AbrAlgorithm> algorithm) {
  /** Othman's fixed thresholds for SSIM (4.6.2), as shares of a quality scale. */
  private static final List<Double> THRESHOLD_SHARES = List.of(0.005, 0.02, 0.1);

  /**
   * VQBA's critical zone as a share of the buffer. Chosen: mobile outages outlast the thesis's 12
   * s.
   */
  private static final double CRITICAL_SHARE = 0.5;

  /**
   * Every strategy.
   *
   * @param thresholds VQBA's fixed ones, in the quality's units; empty for the thesis's three
   * @param transcodeDelaySeconds how late each of streamfit's segments is
   */
  public static List<AbrStrategy> all(
      AbrLadder ladder,
      SimulatedPlayer player,
      List<Double> thresholds,
      double transcodeDelaySeconds) {
    double criticalSeconds = CRITICAL_SHARE * player.maxBufferSeconds();
    List<AbrStrategy> all = new ArrayList<>();
    BiConsumer<String, AbrAlgorithm> addStateless =
        (name, algorithm) -> all.add(new AbrStrategy(name, ladder, 0, 0, () -> algorithm));
    addStateless.accept(
        "vqba", new Vqba(ladder, criticalSeconds, Vqba::recentKbps, Vqba::runningThreshold));
    for (double fixed :
        thresholds.isEmpty()
            ? THRESHOLD_SHARES.stream().map(share -> share * ladder.qualityRange()).toList()
            : thresholds.stream().distinct().toList()) {
      String name = "vqba-" + Phrases.number(fixed);
      addStateless.accept(name, new Vqba(ladder, criticalSeconds, Vqba::recentKbps, past -> fixed));
    }
    addStateless.accept(
        "vqba-thesis",
        new Vqba(ladder, Vqba.THESIS_CRITICAL_SECONDS, Vqba::meanKbps, Vqba::runningThreshold));
    addStateless.accept("bba", new Bba(ladder, player.maxBufferSeconds()));
    all.add(new AbrStrategy("festive", ladder, 0, 0, () -> new Festive(ladder)));
    addStateless.accept("osmf", new Osmf(ladder));
    all.add(streamfit(ladder.transcodedTo(AutoRateSelector.STEPS_KBPS), transcodeDelaySeconds));
    return all;
  }

  /** The proxy's rule, for a player that reports its throughput and its buffer. */
  private static AbrStrategy streamfit(AbrLadder ladder, double transcodeDelaySeconds) {
    List<Integer> steps =
        ladder.rungs().stream().map(rung -> (int) Math.ceil(rung.kbps())).toList();
    AutoRateSelector selector =
        new AutoRateSelector(steps, AutoRateSelector.VISIBLE_GAIN_SHARE * ladder.qualityRange());
    AbrAlgorithm rule =
        (past, bufferSeconds) -> {
          SegmentDownload last = AbrAlgorithm.last(past);
          double linkKbps = AbrAlgorithm.forecastKbps(past);
          double buffered = last.stallSeconds() > 0 ? 0 : bufferSeconds;
          IntToDoubleFunction quality = kbps -> ladder.quality(past.size(), steps.indexOf(kbps));
          int next = selector.nextKbps(linkKbps, buffered, steps.get(last.level()), quality);
          return steps.indexOf(next);
        };
    int firstLevel = steps.indexOf(selector.affordableKbps(AutoRateSelector.DEFAULT_LINK_KBPS, 0));
    return new AbrStrategy("streamfit", ladder, firstLevel, transcodeDelaySeconds, () -> rule);
  }
}
