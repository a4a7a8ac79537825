package dev.streamfit.picture;

import java.util.Arrays;

/**
 * What an index says of a video's frames, in order of time. MP4 lists every frame, Matroska only
 * key frames. It holds arrays, since a film has hundreds of thousands.
 *
 * @param timesUs exact for a key frame; for others, the time of a frame nearby
 * @param bytes each one's size or, where only key frames are listed, the distance to the next
 * @param keysOnly whether the bytes are such distances, which include the other tracks
 */
@SuppressWarnings("ArrayRecordComponent") // Never written to, and never compared.
public record FrameTable(long[] timesUs, boolean[] keys, long[] bytes, boolean keysOnly) {
  public static final FrameTable EMPTY =
      new FrameTable(new long[0], new boolean[0], new long[0], true);

  /** Enough frames to tell a video's usual pace. */
  private static final int PACED_FRAMES = 2000;

  public int size() {
    return timesUs.length;
  }

  public long[] keyTimesUs() {
    long[] found = new long[size()];
    int count = 0;
    for (int at = 0; at < size(); at++) {
      if (keys[at]) {
        found[count++] = timesUs[at];
      }
    }
    return Arrays.copyOf(found, count);
  }

  /** The first entry at or after a time, or {@link #size} if there is none. */
  public int firstFrom(long timeUs) {
    int found = Arrays.binarySearch(timesUs, timeUs);
    return found >= 0 ? found : -found - 1;
  }

  /** The median time between the first entries; 0 if there is none. */
  public long medianStepUs() {
    long[] stepsUs = new long[Math.max(0, Math.min(size(), PACED_FRAMES) - 1)];
    Arrays.setAll(stepsUs, at -> timesUs[at + 1] - timesUs[at]);
    Arrays.sort(stepsUs);
    return stepsUs.length == 0 ? 0 : stepsUs[stepsUs.length / 2];
  }
}
