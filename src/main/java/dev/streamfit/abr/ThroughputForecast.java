package dev.streamfit.abr;

import java.util.List;

/** Forecasts of a link's rate from what it has carried, the latest last. */
final class ThroughputForecast {
  /** How many samples {@link #conservativeKbps} is given. */
  static final int WINDOW_SAMPLES = 3;

  private ThroughputForecast() {}

  static double harmonicMeanKbps(List<Double> samplesKbps) {
    return samplesKbps.size() / samplesKbps.stream().mapToDouble(kbps -> 1 / kbps).sum();
  }

  /** Falls at once, and rises over a few samples. */
  static double conservativeKbps(List<Double> samplesKbps) {
    return Math.min(samplesKbps.get(samplesKbps.size() - 1), harmonicMeanKbps(samplesKbps));
  }
}
