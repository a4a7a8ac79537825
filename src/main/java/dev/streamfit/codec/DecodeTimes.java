package dev.streamfit.codec;

import java.util.ArrayList;
import java.util.List;

/** Gives reordered frames decoding times that rise, within a segment and across its joins. */
public final class DecodeTimes {
  /** x264's B-pyramid decodes this many frames ahead. */
  public static final int REORDER_FRAMES = 2;

  private static final long MIN_STEP_US = 1000;

  private DecodeTimes() {}

  /**
   * Each frame is decoded a fixed time before its turn, so the first lies that far before the
   * segment.
   */
  public static List<Unit> withDelay(List<Unit> frames, long delayUs) {
    long[] turnsUs = Unit.sortedTimesUs(frames);
    return rising(frames, index -> turnsUs[index] - delayUs);
  }

  /**
   * The times begin and end where the source's do, whatever the frame rate, so the segment also
   * joins the origin's own.
   */
  public static List<Unit> likeSource(List<Unit> frames, long sourceDelayUs, long sourceFrameUs) {
    long[] turnsUs = Unit.sortedTimesUs(frames);
    long leadUs = Math.max(sourceDelayUs, sourceFrameUs / 2);
    return rising(
        frames,
        index -> {
          long latestUs =
              index < REORDER_FRAMES
                  ? turnsUs[0] - leadUs + leadUs * index / REORDER_FRAMES
                  : turnsUs[index - REORDER_FRAMES];
          return Math.min(latestUs, turnsUs[index] - sourceDelayUs);
        });
  }

  /** Moves times earlier where a frame would otherwise be shown before it is decoded. */
  private static List<Unit> rising(
      List<Unit> frames, java.util.function.IntToLongFunction wantedUs) {
    List<Unit> timed = new ArrayList<>(frames);
    long nextUs = Long.MAX_VALUE;
    for (int index = frames.size() - 1; index >= 0; index--) {
      Unit frame = frames.get(index);
      nextUs = Math.min(Math.min(wantedUs.applyAsLong(index), frame.timeUs), nextUs - MIN_STEP_US);
      timed.set(index, frame.at(frame.timeUs, nextUs));
    }
    return timed;
  }
}
