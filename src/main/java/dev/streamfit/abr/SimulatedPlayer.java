package dev.streamfit.abr;

import java.util.ArrayList;
import java.util.List;

/**
 * A simulated player, which fetches one segment at a time and goes on as soon as a late one is in.
 *
 * @param maxBufferSeconds the most that its buffer holds
 * @param startupSeconds how much it buffers before it starts; at least one segment
 */
public record SimulatedPlayer(double maxBufferSeconds, double startupSeconds) {
  public Playback play(AbrStrategy contender, TraceLink link) {
    AbrLadder video = contender.ladder;
    AbrAlgorithm algorithm = contender.algorithm.get();
    List<SegmentDownload> past = new ArrayList<>();
    double now = 0;
    double buffered = 0;
    double startedAt = Double.NaN;
    for (int segment = 0; segment < video.segmentSeconds().size(); segment++) {
      double seconds = video.segmentSeconds().get(segment);
      double room = Math.max(0, maxBufferSeconds - seconds);
      if (Double.isNaN(startedAt)
          && segment > 0
          && (buffered >= startupSeconds || buffered > room)) {
        startedAt = now;
      }
      boolean playing = !Double.isNaN(startedAt);
      if (buffered > room) {
        double idle =
            Math.min(
                buffered,
                buffered - room + algorithm.requestJitterSeconds(Math.min(seconds, room / 2)));
        now += idle;
        buffered -= idle;
      }
      int level = segment == 0 ? contender.firstLevel : algorithm.nextLevel(past, buffered);
      double kilobits = video.rungs().get(level).kilobits().get(segment);
      double arrival =
          link.arrivalSeconds(
              now + link.periodAt(now).latencySeconds() + contender.transcodeDelaySeconds,
              kilobits);
      double played = playing ? arrival - now : 0;
      double stalled = Math.max(0, played - buffered);
      buffered = Math.max(0, buffered - played) + seconds;
      past.add(
          new SegmentDownload(
              level,
              kilobits,
              seconds,
              video.quality(segment, level),
              arrival - now - contender.transcodeDelaySeconds,
              arrival,
              buffered,
              stalled));
      now = arrival;
    }
    return new Playback(Double.isNaN(startedAt) ? now : startedAt, past);
  }
}
