package dev.streamfit.codec;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;

/** Gives reordered frames decoding times that rise, within a segment and across its joins. */
public final class DecodeTimes {
  /** x264's B-pyramid decodes this many frames ahead. */
  public static final int REORDER_FRAMES = 2;

  /** One tick of the coarsest clock in use. */
  private static final long MIN_STEP_US = 1000;

  private DecodeTimes() {}

  /**
   * Each frame is decoded a fixed time before its place in display order, so the first lies that
   * far before the segment.
   */
  public static List<CodedFrame> withDelay(List<CodedFrame> frames, long delayUs) {
    long[] shownUs = CodedFrame.sortedTimesUs(frames);
    return rising(frames, index -> shownUs[index] - delayUs);
  }

  /**
   * The times begin and end where the source's do, whatever the frame rate, so the segment also
   * joins the origin's own.
   */
  public static List<CodedFrame> likeSource(
      List<CodedFrame> frames, long sourceDelayUs, long sourceFrameUs) {
    long[] shownUs = CodedFrame.sortedTimesUs(frames);
    long leadUs = Math.max(sourceDelayUs, sourceFrameUs / 2);
    return rising(
        frames,
        index -> {
          long latestUs =
              index < REORDER_FRAMES
                  ? shownUs[0] - leadUs + leadUs * index / REORDER_FRAMES
                  : shownUs[index - REORDER_FRAMES];
          return Math.min(latestUs, shownUs[index] - sourceDelayUs);
        });
  }

  /** Moves times earlier where a frame would otherwise be shown before it is decoded. */
  private static List<CodedFrame> rising(List<CodedFrame> frames, IntToLongFunction wantedUs) {
    List<CodedFrame> timed = new ArrayList<>(frames);
    long nextUs = Long.MAX_VALUE;
    for (int index = frames.size() - 1; index >= 0; index--) {
      CodedFrame frame = frames.get(index);
      nextUs =
          Math.min(Math.min(wantedUs.applyAsLong(index), frame.timeUs()), nextUs - MIN_STEP_US);
      timed.set(index, frame.withTimes(frame.timeUs(), nextUs));
    }
    return timed;
  }
}
