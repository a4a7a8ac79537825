package dev.streamfit.media.encode;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Remembers frames' times while x264 reorders them, and gives each its decoding time. */
final class DecodeClock {
  private final Map<Long, long[]> timesByIndex = new HashMap<>();
  private final Deque<Long> decodeTimesUs = new ArrayDeque<>();
  private final int reorderFrames;
  private final long reorderDelayUs;
  private long added;

  /**
   * A clock for frames of which {@code reorderFrames} are decoded ahead of the first one's showing,
   * all within {@code reorderDelayUs}. A delay that is fixed in time lets segments of different
   * frame rates join.
   */
  DecodeClock(int reorderFrames, long reorderDelayUs) {
    this.reorderFrames = reorderFrames;
    this.reorderDelayUs = reorderDelayUs;
  }

  /** Notes the next frame in display order, and returns its index. */
  long add(long timeUs, long durationUs) {
    for (int early = added == 0 ? reorderFrames : 0; early > 0; early--) {
      decodeTimesUs.add(timeUs - reorderDelayUs * early / reorderFrames);
    }
    decodeTimesUs.add(timeUs);
    timesByIndex.put(added, new long[] {timeUs, durationUs});
    return added++;
  }

  /** The times of the next frame in decoding order; null for an index that was never added. */
  EncodedFrame.@Nullable Timing take(long index) {
    long[] times = timesByIndex.remove(index);
    return times == null
        ? null
        : new EncodedFrame.Timing(index, times[0], decodeTimesUs.remove(), times[1]);
  }

  long addedCount() {
    return added;
  }

  boolean isEmpty() {
    return timesByIndex.isEmpty();
  }
}
