package dev.streamfit.media.encode;

import dev.streamfit.codec.CodedFrame;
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

  /** For an encoder that decodes {@code reorderFrames} ahead, all within {@code reorderDelayUs}. */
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

  /** The next frame in decoding order, with its times; null for an index that was never added. */
  @Nullable CodedFrame stamp(long index, boolean key, byte[] data) {
    long[] times = timesByIndex.remove(index);
    return times == null
        ? null
        : new CodedFrame(times[0], decodeTimesUs.remove(), times[1], key, data);
  }

  long addedCount() {
    return added;
  }

  boolean isEmpty() {
    return timesByIndex.isEmpty();
  }
}
