package dev.streamfit.codec.h264;

import dev.streamfit.io.ByteWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** H.264's NAL units, between start codes (Annex B) or behind lengths (MP4). */
public final class NalUnits {
  public static final int IDR = 5;
  static final int SEI = 6;
  public static final int SPS = 7;
  static final int PPS = 8;
  private static final int DELIMITER = 9;
  private static final int USER_DATA_UNREGISTERED = 5;
  private static final int START_CODE_BYTES = 3;
  private static final byte[] ANY_PICTURE_DELIMITER = {0, 0, 0, 1, DELIMITER, (byte) 0xf0};

  private NalUnits() {}

  public static int type(byte[] nal) {
    return nal[0] & 0x1f;
  }

  public static Optional<byte[]> first(List<byte[]> nals, int type) {
    return nals.stream().filter(nal -> type(nal) == type).findFirst();
  }

  /** Where the next start code is, or the data's length. */
  private static int nextStartCode(byte[] data, int from) {
    for (int at = from; at + 2 < data.length; at++) {
      if (data[at + 2] == 1 && data[at] == 0 && data[at + 1] == 0) {
        return at;
      }
    }
    return data.length;
  }

  /** Where the first unit of a wanted type has its start code, or the data's length. */
  private static int find(byte[] data, int from, IntPredicate wantedType) {
    int at = nextStartCode(data, from);
    while (at + START_CODE_BYTES < data.length
        && !wantedType.test(data[at + START_CODE_BYTES] & 0x1f)) {
      at = nextStartCode(data, at + START_CODE_BYTES);
    }
    return at + START_CODE_BYTES < data.length ? at : data.length;
  }

  public static List<byte[]> fromAnnexB(byte[] data) {
    List<byte[]> nals = new ArrayList<>();
    for (int at = nextStartCode(data, 0); at < data.length; ) {
      int start = at + START_CODE_BYTES;
      at = nextStartCode(data, start);
      int end = at;
      while (end > start && data[end - 1] == 0) {
        end--;
      }
      if (end > start) {
        nals.add(Arrays.copyOfRange(data, start, end));
      }
    }
    return nals;
  }

  /** Annex B, with the long start code that parameter sets need, and without delimiters. */
  public static byte[] toAnnexB(List<byte[]> nals) {
    ByteWriter out = new ByteWriter();
    for (byte[] nal : nals) {
      if (type(nal) != DELIMITER) {
        out.zeros(type(nal) == SPS || type(nal) == PPS ? 3 : 2).u8(1).put(nal);
      }
    }
    return out.toArray();
  }

  /** An Annex B frame behind the access unit delimiter that MPEG-TS demands. */
  public static byte[] withDelimiter(byte[] frame) {
    return splice(frame, 0, 0, ANY_PICTURE_DELIMITER);
  }

  /** An Annex B frame with more units, which go before its first slice. */
  public static byte[] withUnits(byte[] frame, List<byte[]> nals) {
    int at = find(frame, 0, type -> type <= IDR);
    return splice(frame, at, at, toAnnexB(nals));
  }

  /** An Annex B frame without x264's banner: 700 bytes, or 2% of a short segment at a low rate. */
  public static byte[] withoutBanner(byte[] frame) {
    int at = find(frame, 0, type -> type == SEI);
    while (at + 4 < frame.length && frame[at + 4] != USER_DATA_UNREGISTERED) {
      at = find(frame, at + START_CODE_BYTES, type -> type == SEI);
    }
    return at + 4 < frame.length
        ? splice(frame, at, nextStartCode(frame, at + START_CODE_BYTES), new byte[0])
        : frame;
  }

  private static byte[] splice(byte[] data, int from, int to, byte[] replacement) {
    return ByteBuffer.allocate(data.length - (to - from) + replacement.length)
        .put(data, 0, from)
        .put(replacement)
        .put(data, to, data.length - to)
        .array();
  }

  public static List<byte[]> fromLengths(byte[] data, int lengthBytes) {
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

  /** Each unit behind a length of four bytes. */
  public static byte[] toLengths(List<byte[]> nals) {
    ByteWriter out = new ByteWriter();
    nals.forEach(nal -> out.u32(nal.length).put(nal));
    return out.toArray();
  }
}
