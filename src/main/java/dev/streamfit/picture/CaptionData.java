package dev.streamfit.picture;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** The CEA-608 and 708 captions that ride in one frame, as ATSC A/53's triples of bytes. */
public final class CaptionData {
  public static final CaptionData NONE = new CaptionData(new byte[0]);

  /** What H.264 adds to the triples of a frame: a start code and a message around them. */
  private static final int WRAPPING_BYTES = 19;

  private static final int TRIPLE_BYTES = 3;

  private static final int VALID = 0x04;

  private final byte[] triples;

  private CaptionData(byte[] triples) {
    this.triples = triples;
  }

  /** The triples between two offsets, without those that only fill. */
  public static CaptionData ofTriples(byte[] data, int from, int to) {
    ByteArrayOutputStream valid = new ByteArrayOutputStream();
    for (int at = from; at + TRIPLE_BYTES <= to; at += TRIPLE_BYTES) {
      if ((data[at] & VALID) != 0) {
        valid.write(data[at] | 0xf8);
        valid.write(data, at + 1, 2);
      }
    }
    return new CaptionData(valid.toByteArray());
  }

  /** These captions, followed by those of a later frame. */
  public CaptionData then(CaptionData later) {
    if (later.isEmpty()) {
      return this;
    }
    byte[] both = Arrays.copyOf(triples, triples.length + later.triples.length);
    System.arraycopy(later.triples, 0, both, triples.length, later.triples.length);
    return new CaptionData(both);
  }

  public boolean isEmpty() {
    return triples.length == 0;
  }

  /** About how much they add to a frame of H.264. */
  public int sizeBytes() {
    return isEmpty() ? 0 : triples.length + WRAPPING_BYTES;
  }

  public byte[] triples() {
    return triples.clone();
  }
}
