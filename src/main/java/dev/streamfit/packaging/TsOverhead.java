package dev.streamfit.packaging;

import dev.streamfit.packaging.ts.TsReader;

/** What MPEG-TS is expected to add to a segment that has not been packed yet. */
final class TsOverhead {
  /** The tables, and on average half a cycle of the continuity counter for sound and for video. */
  static final int BYTES_PER_SEGMENT = 17 * TsReader.PACKET_BYTES;

  static final double SOUND_FACTOR = 1.1;

  /** For sound that is encoded at a low rate, where headers weigh more. */
  static final double THIN_SOUND_FACTOR = 1.15;

  private TsOverhead() {}
}
