package dev.streamfit.packaging.ts;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.picture.Timescale;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * What one PID carries from one unit start to the next: a PES packet, or a table's sections.
 *
 * @param orderUs its decoding time or, if it has none, that of the one before
 */
@SuppressWarnings(
    "ArrayRecordComponent") // Payloads are passed along, and never compared by content.
public record Pes(int pid, boolean unitStart, boolean randomAccess, byte[] bytes, long orderUs) {
  public static final long WRAP_TICKS = 1L << 33;
  public static final int VIDEO_STREAM = 0xe0;
  static final int AUDIO_STREAM = 0xc0;

  private static final int FIXED_HEADER_BYTES = 9;
  private static final int STAMP_BYTES = 5;

  public static Pes of(int pid, int streamId, CodedFrame frame) {
    long pts = Timescale.MPEG.toTicks(frame.timeUs());
    long dts = Timescale.MPEG.toTicks(frame.decodeUs());
    int stamps = pts == dts ? 1 : 2;
    int length = 3 + stamps * STAMP_BYTES + frame.data().length;
    ByteWriter packet =
        new ByteWriter()
            .u8(0, 0, 1, streamId)
            .u16(length > 0xffff ? 0 : length)
            .u8(0x84, stamps == 1 ? 0x80 : 0xc0, stamps * STAMP_BYTES);
    byte[] bytes = packet.zeros(stamps * STAMP_BYTES).put(frame.data()).toArray();
    bytes[FIXED_HEADER_BYTES] = (byte) (stamps == 1 ? 0x20 : 0x30);
    putTimestamp(bytes, 0, pts);
    if (stamps == 2) {
      bytes[FIXED_HEADER_BYTES + STAMP_BYTES] = 0x10;
      putTimestamp(bytes, 1, dts);
    }
    return new Pes(pid, true, frame.key(), bytes, frame.decodeUs());
  }

  private boolean hasHeader() {
    return unitStart
        && bytes.length >= FIXED_HEADER_BYTES
        && bytes[0] == 0
        && bytes[1] == 0
        && bytes[2] == 1
        && (bytes[6] & 0xc0) == 0x80
        && bytes.length >= FIXED_HEADER_BYTES + (bytes[8] & 0xff);
  }

  /** 0, 1 for a presentation time, or 2 for a decoding time too. */
  int timestampCount() {
    return hasHeader()
        ? Math.min((bytes[8] & 0xff) / STAMP_BYTES, Math.max(0, ((bytes[7] & 0xff) >> 6) - 1))
        : 0;
  }

  long timestampUs(int index, long nearUs) {
    return nearestUs(timestampTicks(index), nearUs);
  }

  /** A time, on whichever wrap of the 33-bit clock is nearest to {@code nearUs}. */
  public static long nearestUs(long ticks, long nearUs) {
    long near = Timescale.MPEG.toTicks(nearUs);
    return Timescale.MPEG.toUs(
        near + Math.floorMod(ticks - near + WRAP_TICKS / 2, WRAP_TICKS) - WRAP_TICKS / 2);
  }

  long timestampTicks(int index) {
    int at = FIXED_HEADER_BYTES + index * STAMP_BYTES;
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return (bytes[at] & 0x0eL) << 29
        | (in.getShort(at + 1) & 0xfffeL) << 14
        | (in.getShort(at + 3) & 0xfffeL) >> 1;
  }

  private static void putTimestamp(byte[] bytes, int index, long ticks) {
    int at = FIXED_HEADER_BYTES + index * STAMP_BYTES;
    bytes[at] = (byte) ((bytes[at] & 0xf0) | (ticks >> 29 & 0x0e) | 1);
    ByteBuffer.wrap(bytes)
        .putShort(at + 1, (short) (ticks >> 14 | 1))
        .putShort(at + 3, (short) (ticks << 1 | 1));
  }

  public Pes shifted(long byUs) {
    byte[] copy = bytes.clone();
    for (int index = 0; index < timestampCount(); index++) {
      putTimestamp(copy, index, timestampTicks(index) + Timescale.MPEG.toTicks(byUs));
    }
    return new Pes(pid, unitStart, randomAccess, copy, orderUs + byUs);
  }

  byte[] payload() {
    return Arrays.copyOfRange(
        bytes, hasHeader() ? FIXED_HEADER_BYTES + (bytes[8] & 0xff) : 0, bytes.length);
  }
}
