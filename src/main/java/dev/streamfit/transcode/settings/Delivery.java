package dev.streamfit.transcode.settings;

import dev.streamfit.media.Packet;

/**
 * Which part of a source goes out, and on which clock.
 *
 * @param startUs the first time included, on the source's clock
 * @param endUs the first time left out
 * @param sourceClock whether every timestamp stays as it is, so that segments join
 * @param videoOnly whether all other tracks are left out
 */
public record Delivery(long startUs, long endUs, boolean sourceClock, boolean videoOnly) {
  /** Everything, starting at zero. */
  public static final Delivery WHOLE = new Delivery(Long.MIN_VALUE, Long.MAX_VALUE, false, false);

  /**
   * The share of the usual macroblocks that are analysed. A viewer waits for a segment, and its
   * rate has more slack than a file's.
   */
  public double sampledShare() {
    return sourceClock ? 0.35 : 1;
  }

  public boolean isWindow() {
    return startUs != Long.MIN_VALUE || endUs != Long.MAX_VALUE;
  }

  public boolean includes(long timeUs) {
    return timeUs == Packet.NO_TIME || (timeUs >= startUs && timeUs < endUs);
  }
}
