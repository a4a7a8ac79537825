package dev.streamfit.packaging.mp4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.io.ByteWriter;
import dev.streamfit.picture.Timescale;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * Passes on the fragmented MP4 that FFmpeg writes, with the whole duration in its header. Without
 * that, a player knows only as much of the length as it has received.
 */
public final class DurationStamper {
  private static final int HEADER_BYTES = 8;

  /** An {@code mehd} box with a duration of 64 bits. */
  private static final int ADDED_BYTES = 20;

  private final long durationUs;
  private final boolean inTracks;
  private final Consumer<byte[]> out;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private String type = "";
  private long leftBytes;

  /**
   * Stamps the movie's headers.
   *
   * @param inTracks whether each track states it too. FFmpeg's demuxer, and so Chromium, reads only
   *     that. Apple's players add the fragments to it and show twice the length, so it is not for
   *     bytes that may be kept.
   */
  public DurationStamper(long durationUs, boolean inTracks, Consumer<byte[]> out) {
    this.durationUs = durationUs;
    this.inTracks = inTracks;
    this.out = out;
  }

  /** Takes the next bytes, cut anywhere. */
  public void write(byte[] bytes) {
    ByteArrayOutputStream ready = new ByteArrayOutputStream();
    for (int at = 0; at < bytes.length; ) {
      boolean inHeader = leftBytes == 0;
      int count =
          (int) Math.min(bytes.length - at, inHeader ? HEADER_BYTES - held.size() : leftBytes);
      held.write(bytes, at, count);
      at += count;
      if (!inHeader) {
        leftBytes -= count;
      } else if (held.size() == HEADER_BYTES) {
        byte[] header = held.toByteArray();
        long size = Integer.toUnsignedLong(ByteBuffer.wrap(header).getInt());
        type = new String(header, 4, 4, ISO_8859_1);
        // After a box whose size is not stated here, all passes as it is.
        leftBytes = size < HEADER_BYTES ? Long.MAX_VALUE : size - HEADER_BYTES;
      } else {
        break;
      }
      if (leftBytes == 0 || !(type.equals("moov") || type.equals("mfra"))) {
        ready.writeBytes(edited(held.toByteArray()));
        held.reset();
      }
    }
    if (ready.size() > 0) {
      out.accept(ready.toByteArray());
    }
  }

  private byte[] edited(byte[] bytes) {
    if (type.equals("mfra")) {
      Box.root(bytes)
          .find("mfra")
          .orElseThrow()
          .children("tfra")
          .forEach(index -> moveOffsets(index.content()));
    }
    return type.equals("moov") ? stamped(Box.root(bytes).find("moov").orElseThrow()) : bytes;
  }

  private byte[] stamped(Box movie) {
    long ticks = stamp(movie.read("mvhd"));
    ByteWriter content = new ByteWriter();
    for (Box child : Box.all(movie.content())) {
      if (inTracks && child.type().equals("trak")) {
        stamp(child.read("mdia", "mdhd"));
      }
      ByteWriter added = new ByteWriter();
      if (child.type().equals("mvex")) {
        added.box("mehd", new ByteWriter().u32(1 << 24).u64(ticks));
      }
      content.box(child.type(), added.put(child.copy().toArray()));
    }
    return new ByteWriter().box("moov", content).toArray();
  }

  /**
   * Sets the duration in an {@code mvhd} or {@code mdhd} if it fits, and returns it in that box's
   * ticks.
   */
  private long stamp(ByteBuffer header) {
    long ticks = new Timescale(Mp4Track.fieldAfterDates(header)).toTicks(durationUs);
    if (header.get(0) == 1) {
      header.putLong(24, ticks);
    } else if (ticks < 0xffff_ffffL) {
      header.putInt(16, (int) ticks);
    }
    return ticks;
  }

  /** The index at the file's end counts from its start (ISO/IEC 14496-12, 8.8.10). */
  private static void moveOffsets(ByteBuffer index) {
    boolean version1 = index.get(0) == 1;
    int fieldBytes = version1 ? Long.BYTES : Integer.BYTES;
    int sizes = index.getInt(8);
    int entryBytes = 2 * fieldBytes + 3 + (sizes & 3) + (sizes >> 2 & 3) + (sizes >> 4 & 3);
    for (int at = 16 + fieldBytes; at < index.limit(); at += entryBytes) {
      if (version1) {
        index.putLong(at, index.getLong(at) + ADDED_BYTES);
      } else {
        index.putInt(at, index.getInt(at) + ADDED_BYTES);
      }
    }
  }
}
