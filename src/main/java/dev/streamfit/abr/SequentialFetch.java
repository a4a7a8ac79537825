package dev.streamfit.abr;

import org.jspecify.annotations.Nullable;

/**
 * One segment in a run that a player fetches in order. If the player asks for the next only once it
 * has this one, the time from sending to that request gives a lower bound on its throughput that
 * leaves out any wait for the transcode.
 */
public final class SequentialFetch {
  /** A player that fetches in parallel would ask for more within this wait. A chosen value. */
  private static final double MIN_WAIT_SECONDS = 0.3;

  /**
   * How long the highest measurement holds, since a full buffer allows no new one. It covers the 8
   * s between Shaka's decisions, and a segment.
   */
  private static final double PEAK_HOLD_SECONDS = 12;

  private final double requestedAtSeconds;
  private final boolean first;
  private final boolean sequential;
  private final double linkKbps;
  private final double measuredAtSeconds;
  private volatile @Nullable Sent sent;

  private record Sent(double kilobits, double atSeconds) {}

  private SequentialFetch(
      double requestedAtSeconds,
      boolean first,
      boolean sequential,
      double linkKbps,
      double measuredAtSeconds) {
    this.requestedAtSeconds = requestedAtSeconds;
    this.first = first;
    this.sequential = sequential;
    this.linkKbps = linkKbps;
    this.measuredAtSeconds = measuredAtSeconds;
  }

  /** A segment whose predecessor was not asked for. */
  public static SequentialFetch startingAt(double nowSeconds) {
    return new SequentialFetch(nowSeconds, true, false, 0, nowSeconds);
  }

  /** Notes that the body has begun to go out. */
  public void onSent(double kilobits, double nowSeconds) {
    sent = new Sent(kilobits, nowSeconds);
  }

  /** The next segment, which has just been asked for. */
  public SequentialFetch next(double nowSeconds) {
    Sent body = sent;
    if (body == null
        || !(first ? body.atSeconds() - requestedAtSeconds >= MIN_WAIT_SECONDS : sequential)) {
      return new SequentialFetch(nowSeconds, false, false, 0, nowSeconds);
    }
    double kbps = body.kilobits() / Math.max(1e-3, nowSeconds - body.atSeconds());
    return kbps < linkKbps && nowSeconds - measuredAtSeconds < PEAK_HOLD_SECONDS
        ? new SequentialFetch(nowSeconds, false, true, linkKbps, measuredAtSeconds)
        : new SequentialFetch(nowSeconds, false, true, kbps, nowSeconds);
  }

  /** A lower bound on the recent throughput; 0 if that is not known. */
  public double linkKbps() {
    return linkKbps;
  }
}
