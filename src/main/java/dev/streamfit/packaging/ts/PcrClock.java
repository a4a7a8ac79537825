package dev.streamfit.packaging.ts;

/** Gives the program clock reference (PCR) that goes with each frame of an MPEG-TS segment. */
public interface PcrClock {
  /** Half a second for a frame to arrive before it is decoded. */
  PcrClock DEFAULT = decodeUs -> decodeUs - 500_000;

  long atUs(long decodeUs);

  /**
   * The clock of a segment that stands among the origin's. It runs from the first reference of the
   * segment that it replaces to the last, and so never passes those of its neighbours.
   */
  static PcrClock between(long firstUs, long lastUs, long firstDecodeUs, long lastDecodeUs) {
    double pace =
        lastUs > firstUs && lastDecodeUs > firstDecodeUs
            ? (double) (lastUs - firstUs) / (lastDecodeUs - firstDecodeUs)
            : 1;
    return decodeUs -> Math.min(decodeUs, firstUs + Math.round(pace * (decodeUs - firstDecodeUs)));
  }
}
