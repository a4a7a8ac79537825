package dev.streamfit.packaging.source;

import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts a file whose every segment is encoded. A viewer waits for one segment at the start and after
 * each seek, so they are short, wherever the key frames are. The values are chosen.
 */
final class ShortBoundaries {
  /** Shorter segments spend more on key frames. */
  private static final double TARGET_US = 3 * Times.US_PER_SECOND;

  /** Long enough to play while the second segment is made. */
  private static final long FIRST_US = 1_500_000;

  /** A key frame up to here ends the first segment, which is otherwise cut at {@link #FIRST_US}. */
  private static final long MAX_FIRST_US = 2_100_000;

  /**
   * What a cut between key frames weighs, against the logarithm of a length over the target: a seek
   * there decodes more.
   */
  private static final double OFF_KEY_COST = 0.1;

  /** A segment of a multiple of this many frames can keep every second, third or fourth. */
  private static final int WHOLE_FRAMES = 12;

  private static final double MIN_FPS_FOR_WHOLE_FRAMES = 20;

  private final long[] keysUs;
  private final long endUs;
  private final double stepUs;
  private final List<Long> timesUs = new ArrayList<>();

  private ShortBoundaries(long[] keysUs, long endUs, double fps) {
    this.keysUs = keysUs;
    this.endUs = endUs;
    stepUs =
        Math.min(
            Times.US_PER_SECOND,
            (fps < MIN_FPS_FOR_WHOLE_FRAMES ? 1 : WHOLE_FRAMES) * Times.US_PER_SECOND / fps);
  }

  /**
   * From the key frames, the starts of the first track and of the video, the end, and the nominal
   * frame rate.
   */
  static SegmentBoundaries of(
      long[] keysUs, long startUs, long videoStartUs, long endUs, double fps) {
    ShortBoundaries cuts = new ShortBoundaries(keysUs, endUs, fps);
    cuts.timesUs.add(startUs);
    // The frames' grid is counted back to the start, for a video that begins late.
    long gridUs =
        videoStartUs - Math.round(Math.floor((videoStartUs - startUs) / cuts.stepUs) * cuts.stepUs);
    long atUs = cuts.cutFirst(gridUs);
    while (atUs < endUs) {
      atUs = cuts.cutUpTo(atUs, cuts.bestKeyAfter(atUs));
    }
    return new SegmentBoundaries(cuts.timesUs, false);
  }

  private long cutFirst(long fromUs) {
    long keyUs = keyFrom(fromUs + SegmentBoundaries.MIN_SEGMENT_US - SegmentBoundaries.ROUNDING_US);
    long cutUs = keyUs <= fromUs + MAX_FIRST_US ? keyUs : onGrid(fromUs, (double) FIRST_US);
    timesUs.add(cutUs > endUs - SegmentBoundaries.MIN_SEGMENT_US ? endUs : cutUs);
    return timesUs.get(1);
  }

  /**
   * The first key frame from a time on that leaves a last segment its least length, or else the
   * end.
   */
  private long keyFrom(long timeUs) {
    int found = Arrays.binarySearch(keysUs, timeUs);
    int at = found >= 0 ? found : -found - 1;
    return at < keysUs.length && keysUs[at] <= endUs - SegmentBoundaries.MIN_SEGMENT_US
        ? keysUs[at]
        : endUs;
  }

  /** The coming key frame up to which equal parts come nearest to the target. */
  private long bestKeyAfter(long fromUs) {
    long bestUs = keyFrom(fromUs + SegmentBoundaries.MIN_SEGMENT_US);
    for (long keyUs = bestUs; keyUs < endUs; ) {
      keyUs = keyFrom(keyUs + 1);
      if (keyUs - fromUs > SegmentBoundaries.MAX_SEGMENT_US) {
        break;
      }
      bestUs = cost(keyUs - fromUs) < cost(bestUs - fromUs) ? keyUs : bestUs;
    }
    return bestUs;
  }

  private static long parts(long spanUs) {
    return Math.max(1, Math.round(spanUs / TARGET_US));
  }

  private static double cost(long spanUs) {
    return Math.abs(Math.log(spanUs / TARGET_US / parts(spanUs)))
        + OFF_KEY_COST * (parts(spanUs) - 1);
  }

  private long cutUpTo(long fromUs, long toUs) {
    long parts = parts(toUs - fromUs);
    for (long part = 1; part < parts; part++) {
      timesUs.add(onGrid(fromUs, (double) (toUs - fromUs) * part / parts));
    }
    timesUs.add(toUs);
    return toUs;
  }

  private long onGrid(long fromUs, double laterUs) {
    return fromUs + Math.round(Math.rint(laterUs / stepUs) * stepUs);
  }
}
