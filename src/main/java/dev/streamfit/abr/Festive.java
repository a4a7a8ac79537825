package dev.streamfit.abr;

import java.util.List;
import java.util.Random;

/** FESTIVE, by Jiang et al.: a harmonic mean, gradual and delayed steps, and random timing. */
final class Festive implements AbrAlgorithm {
  // Chosen values: Othman's thesis, which this follows, gives none.
  private static final int WINDOW_SAMPLES = 20;
  private static final int MIN_SAMPLES = 5;
  private static final double USABLE_SHARE = 0.85;
  private static final double EFFICIENCY_WEIGHT = 12;
  private static final double STABILITY_SECONDS = 20;

  private final AbrLadder ladder;
  // Seeded, so that a simulation can be repeated.
  private final Random random = new Random(0);

  Festive(AbrLadder ladder) {
    this.ladder = ladder;
  }

  @Override
  public int nextLevel(List<SegmentDownload> past, double bufferSeconds) {
    int current = AbrAlgorithm.last(past).level();
    if (past.size() < MIN_SAMPLES) {
      return current;
    }
    double usableKbps =
        USABLE_SHARE
            * ThroughputForecast.harmonicMeanKbps(AbrAlgorithm.latestKbps(past, WINDOW_SAMPLES));
    int reference = current;
    if (ladder.kbps(current) > usableKbps) {
      reference = Math.max(0, current - 1);
    } else if (ladder.highestBelow(usableKbps) > current && hasStayed(past, current + 1)) {
      reference = current + 1;
    }
    double idealKbps = Math.min(usableKbps, ladder.kbps(reference));
    double instability = Math.pow(2, recentSwitches(past));
    double staying =
        instability + EFFICIENCY_WEIGHT * Math.abs(ladder.kbps(current) / idealKbps - 1);
    double moving =
        2 * instability + EFFICIENCY_WEIGHT * Math.abs(ladder.kbps(reference) / idealKbps - 1);
    return moving < staying ? reference : current;
  }

  /** The higher the level, the longer it is held before a climb. */
  private static boolean hasStayed(List<SegmentDownload> past, int segments) {
    return past.size() >= segments
        && past.subList(past.size() - segments, past.size()).stream()
            .allMatch(each -> each.level() == AbrAlgorithm.last(past).level());
  }

  private static int recentSwitches(List<SegmentDownload> past) {
    double sinceSeconds = AbrAlgorithm.last(past).arrivalSeconds() - STABILITY_SECONDS;
    int switches = 0;
    for (int at = past.size() - 1; at > 0 && past.get(at).arrivalSeconds() > sinceSeconds; at--) {
      switches += past.get(at).level() == past.get(at - 1).level() ? 0 : 1;
    }
    return switches;
  }

  @Override
  public double requestJitterSeconds(double segmentSeconds) {
    return random.nextDouble() * segmentSeconds;
  }
}
