package dev.streamfit.abr;

import java.util.ArrayList;
import java.util.List;

/**
 * A player that fetches one segment at a time, and resumes after a stall as soon as one arrives.
 *
 * @param maxBufferSeconds the most that its buffer holds
 * @param startupSeconds how much it buffers before it starts; at least one segment
 */
public record SimulatedPlayer(double maxBufferSeconds, double startupSeconds) {
  public Playback play(AbrStrategy strategy, TraceLink link) {
    AbrLadder ladder = strategy.ladder();
    AbrAlgorithm algorithm = strategy.algorithm().get();
    List<SegmentDownload> past = new ArrayList<>();
    double now = 0;
    double buffered = 0;
    double startedAt = Double.NaN;
    for (int segment = 0; segment < ladder.segmentSeconds().size(); segment++) {
      double seconds = ladder.segmentSeconds().get(segment);
      double requestBelow = Math.max(0, maxBufferSeconds - seconds);
      if (Double.isNaN(startedAt)
          && segment > 0
          && (buffered >= startupSeconds || buffered > requestBelow)) {
        startedAt = now;
      }
      boolean playing = !Double.isNaN(startedAt);
      if (buffered > requestBelow) {
        double jitter = algorithm.requestJitterSeconds(Math.min(seconds, requestBelow / 2));
        double idle = Math.min(buffered, buffered - requestBelow + jitter);
        now += idle;
        buffered -= idle;
      }
      int level = segment == 0 ? strategy.firstLevel() : algorithm.nextLevel(past, buffered);
      double kilobits = ladder.rungs().get(level).kilobits().get(segment);
      double delay = strategy.transcodeDelaySeconds();
      double arrival =
          link.arrivalSeconds(now + link.periodAt(now).latencySeconds() + delay, kilobits);
      double played = playing ? arrival - now : 0;
      double stalled = Math.max(0, played - buffered);
      buffered = Math.max(0, buffered - played) + seconds;
      double quality = ladder.quality(segment, level);
      double transfer = arrival - now - delay;
      past.add(
          new SegmentDownload(
              level, kilobits, seconds, quality, transfer, arrival, buffered, stalled));
      now = arrival;
    }
    return new Playback(Double.isNaN(startedAt) ? now : startedAt, past);
  }
}
