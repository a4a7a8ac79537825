package dev.streamfit.compare.align;

import java.util.BitSet;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Tracks the offset between two videos through freezes, stalls and dropped frames. */
final class OffsetTracker {
  /** How far a jump can be followed, each way. */
  private static final int MAX_JUMP_FRAMES = 500;

  // A jump is accepted if it cuts the distance sharply for a few frames, or clearly for many.
  private static final int BRIEF_FRAMES = 3;
  private static final double BRIEF_SHARE = 0.2;
  private static final int LONG_FRAMES = 24;
  private static final double LONG_SHARE = 0.7;

  /** A frame is frozen if it changes by less than this share of the reference's change. */
  private static final double STILL_SHARE = 0.05;

  /** Smaller changes are taken to be invisible. */
  private static final double VISIBLE_DISTANCE = 0.5;

  /** The weight of each new frame in the running mean of distances. */
  private static final double SMOOTHING = 0.1;

  /** Each frame's match, as {@link FrameMatcher#referenceFrame} counts. It never decreases. */
  final int[] referenceFrames;

  /** The frames that repeat the one before while the reference moves on. */
  final BitSet frozen = new BitSet();

  /** The frames at which the offset changes, and by how much: up if time is skipped. */
  final Map<Integer, Long> jumpsUs = new TreeMap<>();

  private final FrameMatcher matcher;
  private long offsetUs;
  private double typicalDistance;

  OffsetTracker(FrameMatcher matcher, StartOffsetSearch.Start start) {
    this.matcher = matcher;
    referenceFrames = new int[matcher.distorted.count()];
    offsetUs = start.offsetUs();
    typicalDistance = start.meanDistance();
  }

  /** Matches every frame by its timestamp alone. */
  OffsetTracker byClock() {
    matchByClock(referenceFrames.length);
    return this;
  }

  private void matchByClock(int count) {
    for (int frame = 0; frame < count; frame++) {
      setMatch(frame, matcher.referenceFrame(frame, offsetUs));
    }
  }

  /** Matches every frame by its content. */
  OffsetTracker follow() {
    for (int frame = 0; frame < referenceFrames.length; frame++) {
      int match = matcher.referenceFrame(frame, offsetUs);
      if (isFrozen(frame, match)) {
        frozen.set(frame);
      } else {
        match = resynchronise(frame, match);
      }
      setMatch(frame, match);
    }
    clearInvisibleFreezes();
    return this;
  }

  private boolean isFrozen(int frame, int match) {
    if (frame == 0) {
      return false;
    }
    double expected = matcher.reference.motion(referenceFrames[frame - 1], match);
    return expected > FrameMatcher.NOISE_DISTANCE
        && matcher.distorted.motion(frame - 1, frame) < STILL_SHARE * expected;
  }

  private void setMatch(int frame, int match) {
    referenceFrames[frame] = Math.max(match, frame == 0 ? -1 : referenceFrames[frame - 1]);
  }

  /** The frame's match, after any jump in the offset at that frame. */
  private int resynchronise(int frame, int expected) {
    int nearest = matcher.reference.timeline().clamp(expected);
    long foundUs = looksMisaligned(frame, nearest) ? searchOffsetUs(frame, nearest) : offsetUs;
    int match = expected;
    if (foundUs != offsetUs) {
      match = matcher.referenceFrame(frame, foundUs);
      if (fitsFromTheStart(frame, foundUs)) {
        offsetUs = foundUs;
        matchByClock(frame);
      } else {
        jumpsUs.put(frame, foundUs - offsetUs);
        offsetUs = foundUs;
      }
      clampEarlierFrames(frame, match);
    }
    if (match >= 0 && match < matcher.reference.count()) {
      typicalDistance += SMOOTHING * (matcher.distance(frame, match) - typicalDistance);
    }
    return match;
  }

  /** Whether an early jump only corrects a wrong starting offset. */
  private boolean fitsFromTheStart(int frame, long foundUs) {
    return frame <= StartOffsetSearch.WINDOW_FRAMES
        && jumpsUs.isEmpty()
        && frozen.isEmpty()
        && matcher.meanDistance(0, frame, foundUs) <= matcher.meanDistance(0, frame, offsetUs);
  }

  /** Earlier frames that were matched at or past this match were shown during a stall. */
  private void clampEarlierFrames(int frame, int match) {
    int limit = match;
    for (int before = frame - 1; before >= 0 && referenceFrames[before] >= match; before--) {
      limit = frozen.get(before) ? match - 1 : limit;
      referenceFrames[before] = limit;
    }
  }

  private boolean looksMisaligned(int frame, int match) {
    double distance = matcher.distance(frame, match);
    double beside = matcher.neighbourDistance(frame, match);
    // The first frame has no record of how well frames usually fit.
    return distance > FrameMatcher.NOISE_DISTANCE
        && (frame == 0
            || beside < FrameMatcher.CLEAR_WIN_SHARE * distance
            || distance > 3 * typicalDistance);
  }

  private long searchOffsetUs(int frame, int match) {
    int closest = matcher.reference.bestMatch(matcher.distorted.at(frame), match, MAX_JUMP_FRAMES);
    double distance = matcher.distance(frame, closest);

    // The best of many wrong frames is still wrong, so it must also be close in itself.
    if (distance > FrameMatcher.CLEAR_WIN_SHARE * matcher.distance(frame, match)
        || distance > 4 * typicalDistance + VISIBLE_DISTANCE) {
      return offsetUs;
    }
    // The following frames only break ties.
    ToDoubleFunction<Long> cost =
        us ->
            matcher.meanDistance(frame, 1, us)
                + 0.01 * matcher.meanDistance(frame, LONG_FRAMES, us);
    long foundUs =
        Stream.of(closest, closest - 1, closest + 1)
            .map(candidate -> matcher.offsetUs(frame, candidate))
            .min(Comparator.comparingDouble(cost))
            .orElseThrow();
    int remaining = referenceFrames.length - frame;
    boolean accepted =
        fitsBetter(frame, BRIEF_FRAMES, foundUs, BRIEF_SHARE)
            || (remaining >= LONG_FRAMES / 2
                && fitsBetter(frame, LONG_FRAMES, foundUs, LONG_SHARE));
    return accepted ? foundUs : offsetUs;
  }

  private boolean fitsBetter(int frame, int count, long otherUs, double share) {
    return matcher.meanDistance(frame, count, otherUs) + FrameMatcher.NOISE_DISTANCE
        < share * (matcher.meanDistance(frame, count, offsetUs) + FrameMatcher.NOISE_DISTANCE);
  }

  /** Encoders skip changes that are smaller than their own error; those are not freezes. */
  private void clearInvisibleFreezes() {
    for (int start = frozen.nextSetBit(0); start >= 0; start = frozen.nextSetBit(start)) {
      int end = frozen.nextClearBit(start);
      double missed =
          matcher.reference.motion(referenceFrames[start - 1], referenceFrames[end - 1]);
      if (missed < VISIBLE_DISTANCE + 2 * matcher.distance(start - 1, referenceFrames[start - 1])) {
        frozen.clear(start, end);
      }
      start = end;
    }
  }
}
