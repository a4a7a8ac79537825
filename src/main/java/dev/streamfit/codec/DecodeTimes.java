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

  /** Players step over a few frames' worth of nothing at a segment's end. Chosen. */
  private static final long BRIDGED_GAP_US = 250_000;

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

  /**
   * For MP4, where a frame lasts until the next is decoded. A browser shows it for that long too,
   * so after a pause a reordered frame would reach past the segment, and be dropped with all that
   * depend on it. Such frames are followed sooner, and the last one fills a long gap up to the end.
   */
  public static List<CodedFrame> endingAt(List<CodedFrame> frames, long endUs) {
    List<CodedFrame> timed = new ArrayList<>();
    long earlierUs = 0;
    long reachedUs = Long.MIN_VALUE;
    for (int index = 0; index < frames.size(); index++) {
      CodedFrame frame = frames.get(index);
      boolean last = index == frames.size() - 1;
      long ownUs = last ? frame.durationUs() : frames.get(index + 1).decodeUs() - frame.decodeUs();
      long roomUs = Math.max(MIN_STEP_US, endUs - frame.timeUs());
      // A difference that rounding explains is left alone.
      long lastingUs = ownUs > roomUs + MIN_STEP_US ? roomUs : ownUs;
      reachedUs = Math.max(reachedUs, frame.timeUs() + lastingUs);
      timed.add(
          frame
              .withTimes(frame.timeUs(), frame.decodeUs() - earlierUs)
              .withDuration(last && reachedUs < endUs - BRIDGED_GAP_US ? roomUs : lastingUs));
      earlierUs += ownUs - lastingUs;
    }
    return timed;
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
