package dev.streamfit.compare.align;

import java.util.Arrays;

/** When a video's frames are shown, counted from the first. */
public final class FrameTimeline {
  private long[] timesUs = new long[1024];
  private int count;
  private long endUs;

  void add(long timeUs, long durationUs) {
    if (count == timesUs.length) {
      timesUs = Arrays.copyOf(timesUs, 2 * count);
    }
    timesUs[count++] = timeUs;
    endUs = timeUs + durationUs;
  }

  public int count() {
    return count;
  }

  /** A frame's time; for {@link #count}, when the last frame ends. */
  public long timeUs(int frame) {
    return frame == count ? endUs : timesUs[frame];
  }

  public long durationUs(int frame) {
    return timeUs(frame + 1) - timeUs(frame);
  }

  public long endUs() {
    return endUs;
  }

  /** The frame on screen at a time: −1 before the first, {@link #count} after the last. */
  int frameAt(long timeUs) {
    int found = Arrays.binarySearch(timesUs, 0, count, timeUs);
    return timeUs >= endUs ? count : found >= 0 ? found : -found - 2;
  }

  /** The nearest frame that exists. */
  int clamp(int frame) {
    return Math.max(0, Math.min(count - 1, frame));
  }
}
