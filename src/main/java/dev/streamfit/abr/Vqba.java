package dev.streamfit.abr;

import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Othman's VQBA (Fig. 4.4). The thesis leaves its critical zone, forecast and threshold open.
 *
 * @param criticalSeconds L_c
 * @param forecast EBW, in kbit/s
 * @param threshold α
 */
record Vqba(
    AbrLadder ladder,
    double criticalSeconds,
    ToDoubleFunction<List<SegmentDownload>> forecast,
    ToDoubleFunction<List<SegmentDownload>> threshold)
    implements AbrAlgorithm {
  static final double THESIS_CRITICAL_SECONDS = 12;

  @Override
  public int nextLevel(List<SegmentDownload> past, double bufferSeconds) {
    double forecastKbps = forecast.applyAsDouble(past);
    if (bufferSeconds <= criticalSeconds || ladder.kbps(0) >= forecastKbps) {
      return 0;
    }
    SegmentDownload last = AbrAlgorithm.last(past);
    int affordable = ladder.highestBelow(forecastKbps);
    double gain = ladder.quality(past.size(), affordable) - last.quality();
    return step(last.level(), affordable, gain, threshold.applyAsDouble(past));
  }

  /** Lines 5 and 6: a change has to gain more than the threshold. */
  static int step(int current, int affordable, double gain, double threshold) {
    return gain > threshold ? affordable : current;
  }

  /** Eq. 4.1: the mean over every download so far. */
  static double meanKbps(List<SegmentDownload> past) {
    return past.stream().mapToDouble(SegmentDownload::throughputKbps).average().orElseThrow();
  }

  /** The forecast for links that change faster than that mean does. */
  static double recentKbps(List<SegmentDownload> past) {
    return AutoRateSelector.FULL_BUFFER_LINK_SHARE * AbrAlgorithm.forecastKbps(past);
  }

  /** Eq. 4.3: the mean change from one segment to the next, whose sum telescopes. */
  static double runningThreshold(List<SegmentDownload> past) {
    return (AbrAlgorithm.last(past).quality() - past.get(0).quality())
        / Math.max(1, past.size() - 1);
  }
}
