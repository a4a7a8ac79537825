package dev.streamfit.manifest.dash;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.io.Ebml;
import dev.streamfit.io.Failures;
import dev.streamfit.manifest.ByteRange;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The segments of a single file, as its {@code sidx} box or its cues list them. Times count ticks
 * of {@code timescale}.
 */
public record SegmentIndex(long timescale, long startTicks, List<Entry> entries) {
  /** One segment. */
  public record Entry(ByteRange range, long durationTicks) {}

  /** As {@link #parse(String, byte[], long)}, or from WebM's cues, which need the init segment. */
  public static SegmentIndex parse(String name, byte[] bytes, long offset, Supplier<byte[]> init) {
    if (!Ebml.startsWith(bytes, WebmCues.CUES)) {
      return parse(name, bytes, offset);
    }
    try {
      return WebmCues.parse(init.get(), bytes, offset);
    } catch (IllegalArgumentException e) {
      throw Failures.unsupported(name, "its cues are damaged, or it states no duration", e);
    }
  }

  /** Reads a {@code sidx} (ISO/IEC 14496-12, 8.16.3) from the file's bytes at {@code offset}. */
  public static SegmentIndex parse(String name, byte[] bytes, long offset) {
    try {
      ByteBuffer box = ByteBuffer.wrap(bytes);
      while (!new String(bytes, box.position() + 4, 4, ISO_8859_1).equals("sidx")) {
        box.position(box.position() + Math.max(8, box.getInt(box.position())));
      }
      long next = offset + box.position() + box.getInt(box.position());
      boolean version1 = box.get(box.position() + 8) != 0;
      box.position(box.position() + 16);
      long timescale = Integer.toUnsignedLong(box.getInt());
      long startTicks = version1 ? box.getLong() : Integer.toUnsignedLong(box.getInt());
      next += version1 ? box.getLong() : Integer.toUnsignedLong(box.getInt());
      List<Entry> entries = new ArrayList<>();
      for (int left = box.getInt() & 0xffff; left > 0; left--) {
        // The top bit, which marks a nested index, makes the length negative and so invalid.
        ByteRange range = new ByteRange(next, box.getInt());
        entries.add(new Entry(range, Integer.toUnsignedLong(box.getInt())));
        box.getInt();
        next = range.end();
      }
      if (timescale == 0 || entries.isEmpty()) {
        throw new IllegalArgumentException("no segments");
      }
      return new SegmentIndex(timescale, startTicks, entries);
    } catch (IndexOutOfBoundsException | BufferUnderflowException | IllegalArgumentException e) {
      throw Failures.unsupported(name, "its segment index is nested, damaged or missing", e);
    }
  }
}
