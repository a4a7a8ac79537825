package dev.streamfit.abr;

import org.jspecify.annotations.Nullable;

/**
 * One segment in a run that a player fetches in order. A player that asks for the next only when it
 * has this one shows its link to be at least so fast, whatever it waited for before.
 */
public final class Succession {
  /** A player that fetches ahead would have asked for more within such a wait. */
  private static final double TELLING_WAIT_SECONDS = 0.3;

  /**
   * Covers the 8 s between Shaka's decisions, and a segment. A full buffer allows no new
   * measurement.
   */
  private static final double LASTING_SECONDS = 12;

  private final double askedSeconds;
  private final boolean first;
  private final boolean oneAtATime;
  private final double linkKbps;
  private final double measuredSeconds;
  private volatile @Nullable Sent sent;

  private record Sent(double kilobits, double atSeconds) {}

  private Succession(
      double askedSeconds,
      boolean first,
      boolean oneAtATime,
      double linkKbps,
      double measuredSeconds) {
    this.askedSeconds = askedSeconds;
    this.first = first;
    this.oneAtATime = oneAtATime;
    this.linkKbps = linkKbps;
    this.measuredSeconds = measuredSeconds;
  }

  /** A segment whose predecessor was not asked for. */
  public static Succession startingAt(double nowSeconds) {
    return new Succession(nowSeconds, true, false, 0, nowSeconds);
  }

  /** Notes that the body has begun to go out. */
  public void onSent(double kilobits, double nowSeconds) {
    sent = new Sent(kilobits, nowSeconds);
  }

  /** The next segment, which has just been asked for. */
  public Succession next(double nowSeconds) {
    Sent body = sent;
    if (body == null
        || !(first ? body.atSeconds() - askedSeconds >= TELLING_WAIT_SECONDS : oneAtATime)) {
      return new Succession(nowSeconds, false, false, 0, nowSeconds);
    }
    double kbps = body.kilobits() / Math.max(1e-3, nowSeconds - body.atSeconds());
    return kbps < linkKbps && nowSeconds - measuredSeconds < LASTING_SECONDS
        ? new Succession(nowSeconds, false, true, linkKbps, measuredSeconds)
        : new Succession(nowSeconds, false, true, kbps, nowSeconds);
  }

  /** What the link has lately carried at least; 0 if that is not known. */
  public double linkKbps() {
    return linkKbps;
  }
}
