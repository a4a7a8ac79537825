package dev.streamfit.codec.h264;

import dev.streamfit.io.ByteWriter;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * H.264's network abstraction layer units, between start codes (Annex B) or behind lengths (MP4).
 */
public final class NalUnits {
  public static final int IDR = 5;
  public static final int SPS = 7;
  static final int PPS = 8;
  static final int DELIMITER = 9;

  private static final byte[] START_CODE = {0, 0, 0, 1};
  private static final byte[] ANY_PICTURE_DELIMITER = {DELIMITER, (byte) 0xf0};

  private NalUnits() {}

  public static int type(byte[] nal) {
    return nal[0] & 0x1f;
  }

  public static boolean isSlice(byte[] nal) {
    return type(nal) >= 1 && type(nal) <= IDR;
  }

  public static List<byte[]> fromAnnexB(byte[] data) {
    List<byte[]> nals = new ArrayList<>();
    int start = -1;
    for (int at = 0; at <= data.length; at++) {
      if (at == data.length
          || (at + 2 < data.length && data[at + 2] == 1 && data[at] == 0 && data[at + 1] == 0)) {
        int end = at;
        while (start >= 0 && end > start && data[end - 1] == 0) {
          end--;
        }
        if (start >= 0 && end > start) {
          nals.add(Arrays.copyOfRange(data, start, end));
        }
        start = at + 3;
      }
    }
    return nals;
  }

  /** One access unit, which starts with the delimiter that MPEG-TS demands. */
  public static byte[] toAnnexB(List<byte[]> nals) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(START_CODE);
    out.writeBytes(ANY_PICTURE_DELIMITER);
    for (byte[] nal : nals) {
      if (type(nal) != DELIMITER) {
        int skipped = type(nal) == SPS || type(nal) == PPS ? 0 : 1;
        out.write(START_CODE, skipped, START_CODE.length - skipped);
        out.writeBytes(nal);
      }
    }
    return out.toByteArray();
  }

  static List<byte[]> fromLengths(byte[] data, int lengthBytes) {
    List<byte[]> nals = new ArrayList<>();
    for (int at = 0; at + lengthBytes <= data.length; ) {
      long length = 0;
      for (int end = at + lengthBytes; at < end; at++) {
        length = length << 8 | (data[at] & 0xff);
      }
      int kept = (int) Math.min(length, data.length - at);
      if (kept > 0) {
        nals.add(Arrays.copyOfRange(data, at, at + kept));
      }
      at += kept;
    }
    return nals;
  }

  public static byte[] toLengths(List<byte[]> nals) {
    ByteWriter out = new ByteWriter();
    nals.stream()
        .filter(nal -> type(nal) != DELIMITER)
        .forEach(nal -> out.u32(nal.length).put(nal));
    return out.toArray();
  }
}
