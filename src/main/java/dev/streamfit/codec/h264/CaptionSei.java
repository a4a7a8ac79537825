package dev.streamfit.codec.h264;

import dev.streamfit.io.ByteWriter;
import dev.streamfit.picture.CaptionData;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Wraps closed captions as H.264's SEI messages (ATSC A/53 part 4, and A/72). */
public final class CaptionSei {
  private static final int TRIPLE_BYTES = 3;

  /** {@code cc_count} has five bits. */
  private static final int MAX_BYTES = 31 * TRIPLE_BYTES;

  private static final int USER_DATA_REGISTERED = 4;
  private static final int HEADER_AND_MARKER_BYTES = 11;

  private CaptionSei() {}

  /** As many SEI units as the captions need. */
  public static List<byte[]> of(CaptionData captions) {
    byte[] triples = captions.triples();
    List<byte[]> nals = new ArrayList<>();
    for (int at = 0; at < triples.length; at += MAX_BYTES) {
      int bytes = Math.min(triples.length - at, MAX_BYTES);
      ByteWriter nal =
          new ByteWriter().u8(NalUnits.SEI, USER_DATA_REGISTERED, bytes + HEADER_AND_MARKER_BYTES);
      // The country (United States), the provider (ATSC), and the type of data (captions).
      nal.u8(0xb5).u16(0x31).text("GA94").u8(3, 0x40 | bytes / TRIPLE_BYTES, 0xff);
      nals.add(nal.put(Arrays.copyOfRange(triples, at, at + bytes)).u8(0xff, 0x80).toArray());
    }
    return nals;
  }
}
