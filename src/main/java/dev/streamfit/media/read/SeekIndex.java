package dev.streamfit.media.read;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Ratio;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avformat;

/** The key frames that a scan found in a file that has no index of its own, in order of time. */
public record SeekIndex(List<Entry> entries) {
  public static final SeekIndex NONE = new SeekIndex(List.of());

  /**
   * One key frame.
   *
   * @param timeUs once any jumps of the clock are taken out
   * @param shiftUs what taking them out adds to the times that are stored there
   */
  public record Entry(long timeUs, long bytePosition, long shiftUs) {}

  /** The last one at or before a time, or else the first. */
  Entry before(long timeUs) {
    int found =
        Collections.binarySearch(
            entries, new Entry(timeUs, 0, 0), Comparator.comparingLong(Entry::timeUs));
    return entries.get(Math.max(0, found >= 0 ? found : -found - 2));
  }

  /** Gives FFmpeg the entries, as if the container had listed them. */
  void addTo(AVStream video, Ratio timeBase) {
    for (Entry entry : entries) {
      avformat.av_add_index_entry(
          video,
          entry.bytePosition,
          Ffmpeg.toTicks(entry.timeUs, timeBase),
          0,
          0,
          AVIndexEntry.AVINDEX_KEYFRAME);
    }
  }
}
