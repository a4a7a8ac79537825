package dev.streamfit.media.encode;

import dev.streamfit.picture.CaptionData;

/** One frame of H.264, in Annex B form. */
public final class EncodedFrame {
  private final byte[] data;
  private final Timing timing;
  private final char type;
  private final boolean key;
  private final double qp;

  /** A frame's place in the encoder's input, and its times. */
  record Timing(long index, long timeUs, long decodeTimeUs, long durationUs) {}

  EncodedFrame(byte[] data, Timing timing, char type, boolean key, double qp) {
    this.data = data;
    this.timing = timing;
    this.type = type;
    this.key = key;
    this.qp = qp;
  }

  public byte[] data() {
    return data;
  }

  /** The same frame, carrying captions. */
  public EncodedFrame with(CaptionData captions) {
    return captions.isEmpty()
        ? this
        : new EncodedFrame(AnnexB.withUnits(data, captions.seiUnits()), timing, type, key, qp);
  }

  public int sizeBytes() {
    return data.length;
  }

  /** How many frames went into the encoder before this one. */
  public long index() {
    return timing.index();
  }

  public long timeUs() {
    return timing.timeUs();
  }

  public long decodeTimeUs() {
    return timing.decodeTimeUs();
  }

  public long durationUs() {
    return timing.durationUs();
  }

  /** I, P or B. */
  public char type() {
    return type;
  }

  /** Whether a player can start here. */
  public boolean key() {
    return key;
  }

  /**
   * The quantiser that x264 reports: with several threads, that of the frame which it started last.
   */
  public double qp() {
    return qp;
  }
}
