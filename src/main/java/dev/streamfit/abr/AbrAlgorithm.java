package dev.streamfit.abr;

import java.util.List;

/** Chooses the level of each segment after the first, for one playback. */
interface AbrAlgorithm {
  /** The next level. {@code past} is never empty. */
  int nextLevel(List<SegmentDownload> past, double bufferSeconds);

  /** A further wait before a request when the buffer is full. */
  default double requestJitterSeconds(double segmentSeconds) {
    return 0;
  }

  static SegmentDownload last(List<SegmentDownload> past) {
    return past.get(past.size() - 1);
  }

  static double forecastKbps(List<SegmentDownload> past) {
    return ThroughputForecast.conservativeKbps(latestKbps(past, ThroughputForecast.WINDOW_SAMPLES));
  }

  /** The throughputs of up to {@code count} downloads, the latest last. */
  static List<Double> latestKbps(List<SegmentDownload> past, int count) {
    return past.subList(Math.max(0, past.size() - count), past.size()).stream()
        .map(SegmentDownload::throughputKbps)
        .toList();
  }
}
