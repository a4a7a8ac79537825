package dev.streamfit.media.survey;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.SeekIndex;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Times;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.javacpp.BytePointer;

/**
 * The index that a container has of its video.
 *
 * @param complete false if it lists only what has been read so far
 */
public record ContainerIndex(FrameTable frames, boolean complete) {
  // AVIndexEntry: a position, a time, two bits of flags below a size, and a distance.
  private static final int ENTRY_BYTES = 24;
  private static final int TIME_OFFSET = 8;
  private static final int FLAGS_OFFSET = 16;
  private static final int FLAG_BITS = 2;

  private static final Set<String> LISTING_EVERY_FRAME = Set.of("mov", "avi");

  /** Reads it, which moves the demuxer. {@code firstPacketUs} is when the first packet is shown. */
  public static ContainerIndex read(Demuxer demuxer, long firstPacketUs) {
    // Matroska loads its index at the first seek.
    demuxer.seek(demuxer.startUs());
    ByteBuffer entries = entries(demuxer);
    int count = entries.capacity() / ENTRY_BYTES;
    if (count == 0) {
      return new ContainerIndex(FrameTable.EMPTY, false);
    }
    Ratio timeBase = demuxer.timeBase(demuxer.video().index());
    double usPerTick = (double) Times.US_PER_SECOND * timeBase.numerator() / timeBase.denominator();
    long[] timesUs = new long[count];
    boolean[] keys = new boolean[count];
    long[] bytes = new long[count];
    long[] distances = new long[count];
    boolean allKeys = true;
    long nextPosition = demuxer.sizeBytes();
    for (int index = count - 1; index >= 0; index--) {
      long position = entries.getLong(index * ENTRY_BYTES);
      int flags = entries.getInt(index * ENTRY_BYTES + FLAGS_OFFSET);
      long ticks = entries.getLong(index * ENTRY_BYTES + TIME_OFFSET);
      timesUs[index] = Math.round((double) ticks * usPerTick);
      keys[index] = (flags & AVIndexEntry.AVINDEX_KEYFRAME) != 0;
      bytes[index] = Integer.toUnsignedLong(flags) >>> FLAG_BITS;
      distances[index] = Math.max(0, nextPosition - position);
      allKeys &= keys[index];
      nextPosition = position;
    }
    boolean keysOnly = allKeys && !LISTING_EVERY_FRAME.contains(demuxer.formatName());
    asShown(timesUs, firstPacketUs);
    long declaredUs = demuxer.declaredDurationUs();
    boolean complete =
        entries.getLong((count - 1) * ENTRY_BYTES) >= demuxer.sizeBytes() / 2
            || (declaredUs > 0
                && timesUs[count - 1] - timesUs[0] >= declaredUs - Times.US_PER_SECOND);
    return new ContainerIndex(
        new FrameTable(timesUs, keys, keysOnly ? distances : bytes, keysOnly), complete);
  }

  /** The key frames that FFmpeg has listed while it read a file. */
  static SeekIndex keyFrames(Demuxer demuxer) {
    ByteBuffer entries = entries(demuxer);
    Ratio timeBase = demuxer.timeBase(demuxer.video().index());
    List<SeekIndex.Entry> keys = new ArrayList<>();
    for (int at = 0; at < entries.capacity(); at += ENTRY_BYTES) {
      if ((entries.getInt(at + FLAGS_OFFSET) & AVIndexEntry.AVINDEX_KEYFRAME) != 0) {
        keys.add(
            new SeekIndex.Entry(
                Ffmpeg.toUs(entries.getLong(at + TIME_OFFSET), timeBase), entries.getLong(at), 0));
      }
    }
    return new SeekIndex(keys);
  }

  /**
   * FFmpeg's own array. Asking for a film's entries one by one would take longer than its first
   * segment.
   */
  private static ByteBuffer entries(Demuxer demuxer) {
    AVStream stream = demuxer.stream(demuxer.video().index());
    int count = avformat.avformat_index_get_entries_count(stream);
    if (count == 0) {
      return ByteBuffer.allocate(0);
    }
    AVIndexEntry first = avformat.avformat_index_get_entry(stream, 0);
    long bytes = (long) count * ENTRY_BYTES;
    if (avformat.avformat_index_get_entry(stream, count - 1).address()
        != first.address() + bytes - ENTRY_BYTES) {
      throw new IllegalStateException("FFmpeg's index has another layout");
    }
    return new BytePointer(first).capacity(bytes).asByteBuffer().order(ByteOrder.nativeOrder());
  }

  /**
   * MP4 lists decoding times. A key frame is shown when the frame a fixed number later is decoded.
   */
  private static void asShown(long[] timesUs, long firstShownUs) {
    int ahead = 0;
    while (ahead < timesUs.length && timesUs[ahead] < firstShownUs) {
      ahead++;
    }
    long delayUs = ahead == 0 ? 0 : firstShownUs - timesUs[0];
    for (int index = 0; index < timesUs.length; index++) {
      timesUs[index] =
          index + ahead < timesUs.length ? timesUs[index + ahead] : timesUs[index] + delayUs;
    }
  }
}
