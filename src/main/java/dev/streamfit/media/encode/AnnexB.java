package dev.streamfit.media.encode;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;

/** Edits H.264 in its start-code form. */
final class AnnexB {
  private static final int LAST_SLICE_TYPE = 5;
  private static final int SEI = 6;
  private static final int USER_DATA_UNREGISTERED = 5;

  private AnnexB() {}

  /** The frame without x264's banner: 700 bytes, or 2% of a short segment at a low rate. */
  static byte[] withoutBanner(byte[] frame) {
    for (int at = nextUnit(frame, 0); at + 4 < frame.length; at = nextUnit(frame, at + 3)) {
      if ((frame[at + 3] & 0x1f) == SEI && frame[at + 4] == USER_DATA_UNREGISTERED) {
        int end = nextUnit(frame, at + 3);
        byte[] rest = Arrays.copyOf(frame, frame.length - (end - at));
        System.arraycopy(frame, end, rest, at, frame.length - end);
        return rest;
      }
    }
    return frame;
  }

  /** The frame with more units, which go before its first slice. */
  static byte[] withUnits(byte[] frame, List<byte[]> units) {
    int at = nextUnit(frame, 0);
    while (at + 3 < frame.length && (frame[at + 3] & 0x1f) > LAST_SLICE_TYPE) {
      at = nextUnit(frame, at + 3);
    }
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    joined.write(frame, 0, at);
    for (byte[] unit : units) {
      joined.writeBytes(new byte[] {0, 0, 1});
      joined.writeBytes(unit);
    }
    joined.write(frame, at, frame.length - at);
    return joined.toByteArray();
  }

  private static int nextUnit(byte[] frame, int from) {
    for (int at = from; at + 2 < frame.length; at++) {
      if (frame[at] == 0 && frame[at + 1] == 0 && frame[at + 2] == 1) {
        return at;
      }
    }
    return frame.length;
  }
}
