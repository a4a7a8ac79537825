package dev.streamfit.abr;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Estimates a viewer's throughput and buffer from the server's side. Network buffers accept a
 * segment long before it arrives, so the time to write it gives only an upper bound. The time until
 * the next request gives the rate itself, unless the player paused. The constants are chosen
 * values.
 */
public final class ThroughputEstimator {
  /** Requests this many segment durations apart may be paced by the player, not the link. */
  private static final double MIN_PACED_INTERVAL = 0.75;

  private static final double MAX_PACED_INTERVAL = 1.5;

  /** A player with fewer segments than this in hand has no reason to pause. */
  private static final double MIN_PACED_BUFFER_SEGMENTS = 1.5;

  /** Pacing hides spare capacity, so each paced request raises the estimate by this factor. */
  private static final double PROBE_GAIN = 1.15;

  private static final double MAX_BUFFER_SECONDS = 60;

  private final Deque<Double> samplesKbps = new ArrayDeque<>();
  private double bufferSeconds;
  private double requestedAtSeconds;
  private @Nullable Sent sent;

  /**
   * A segment that was written.
   *
   * @param seconds how long it plays
   * @param whole false if the viewer left before its end
   */
  public record Sent(
      double kilobits, double seconds, double startSeconds, double endSeconds, boolean whole) {}

  public void onSent(Sent segment) {
    sent = segment;
  }

  /** The viewer asks for another segment. */
  public void onRequest(double nowSeconds) {
    Sent last = sent;
    sent = null;
    double sinceRequestSeconds = nowSeconds - requestedAtSeconds;
    requestedAtSeconds = nowSeconds;
    double leftSeconds = Math.max(0, bufferSeconds - sinceRequestSeconds);
    bufferSeconds = leftSeconds;
    if (last == null || last.kilobits() <= 0) {
      return;
    }
    double gapSeconds = Math.max(1e-3, nowSeconds - last.startSeconds());
    double atMostKbps = last.kilobits() / Math.max(1e-3, last.endSeconds() - last.startSeconds());
    double atLeastKbps = last.kilobits() / gapSeconds;
    bufferSeconds = Math.min(MAX_BUFFER_SECONDS, leftSeconds + (last.whole() ? last.seconds() : 0));
    double pace = sinceRequestSeconds / last.seconds();
    double sampleKbps = atLeastKbps;
    if (!last.whole()) {
      sampleKbps = Math.min(atMostKbps, linkKbps());
    } else if (pace > MIN_PACED_INTERVAL
        && pace < MAX_PACED_INTERVAL
        && leftSeconds >= MIN_PACED_BUFFER_SEGMENTS * last.seconds()) {
      sampleKbps = Math.max(atLeastKbps, Math.min(atMostKbps, PROBE_GAIN * linkKbps()));
    }
    samplesKbps.add(sampleKbps);
    if (samplesKbps.size() > ThroughputForecast.WINDOW_SAMPLES) {
      samplesKbps.remove();
    }
  }

  public double linkKbps() {
    return samplesKbps.isEmpty()
        ? AutoRateSelector.DEFAULT_LINK_KBPS
        : ThroughputForecast.conservativeKbps(List.copyOf(samplesKbps));
  }

  /** What was sent, less the time that has passed. */
  public double bufferSeconds() {
    return bufferSeconds;
  }
}
