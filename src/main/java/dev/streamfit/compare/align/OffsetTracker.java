package dev.streamfit.compare.align;

import java.util.BitSet;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Follows a distorted video along the reference, through freezes, stalls and missing frames. */
final class OffsetTracker {
  /** How far a jump can be followed, each way. */
  private static final int MAX_JUMP_FRAMES = 500;

  // A jump is believed if it fits far better for a moment, or clearly better for long.
  private static final int BRIEF_FRAMES = 3;
  private static final double BRIEF_SHARE = 0.2;
  private static final int LONG_FRAMES = 24;
  private static final double LONG_SHARE = 0.7;

  /** A frame stands still if it changes by less than this share of what the reference does. */
  private static final double STILL_SHARE = 0.05;

  /** Motion below this is not missed. */
  private static final double VISIBLE_DISTANCE = 0.5;

  /**
   * For each frame, the reference frame at whose time it is shown, as {@link
   * FrameMatcher#referenceFrame} counts.
   */
  final int[] referenceFrames;

  /** The frames that repeat the one before while the reference moves on. */
  final BitSet frozen = new BitSet();

  /** The frames at which the offset changes, and by how much: up if time is skipped. */
  final Map<Integer, Long> jumpsUs = new TreeMap<>();

  private final FrameMatcher matcher;
  private long offsetUs;
  private double typicalDistance;

  OffsetTracker(FrameMatcher fit, StartOffsetSearch.Start start) {
    this.matcher = fit;
    referenceFrames = new int[fit.distorted.count()];
    offsetUs = start.offsetUs();
    typicalDistance = start.meanDistance();
  }

  /** Places every frame by the clock alone. */
  OffsetTracker byClock() {
    placeByClock(referenceFrames.length);
    return this;
  }

  private void placeByClock(int count) {
    for (int frame = 0; frame < count; frame++) {
      referenceFrames[frame] =
          Math.max(
              matcher.referenceFrame(frame, offsetUs),
              frame == 0 ? -1 : referenceFrames[frame - 1]);
    }
  }

  /** Places every frame by its content. */
  OffsetTracker follow() {
    for (int frame = 0; frame < referenceFrames.length; frame++) {
      int place = matcher.referenceFrame(frame, offsetUs);
      if (isFrozen(frame, place)) {
        frozen.set(frame);
      } else {
        place = resynchronise(frame, place);
      }
      referenceFrames[frame] = Math.max(place, frame == 0 ? -1 : referenceFrames[frame - 1]);
    }
    clearInvisibleFreezes();
    return this;
  }

  private boolean isFrozen(int frame, int place) {
    if (frame == 0) {
      return false;
    }
    double expected = referenceMotion(referenceFrames[frame - 1], place);
    return expected > FrameMatcher.NOISE_DISTANCE
        && ThumbnailStore.distance(matcher.distorted.at(frame - 1), matcher.distorted.at(frame))
            < STILL_SHARE * expected;
  }

  private double referenceMotion(int from, int to) {
    return ThumbnailStore.distance(matcher.reference.at(from), matcher.reference.at(to));
  }

  /** The frame's place, after any jump that it shows. */
  private int resynchronise(int frame, int expected) {
    int nearest = matcher.reference.timeline().clamp(expected);
    long foundUs = looksMisaligned(frame, nearest) ? searchOffsetUs(frame, nearest) : offsetUs;
    int place = expected;
    if (foundUs != offsetUs) {
      place = matcher.referenceFrame(frame, foundUs);
      if (fitsFromTheStart(frame, foundUs)) {
        offsetUs = foundUs;
        placeByClock(frame);
      } else {
        jumpsUs.put(frame, foundUs - offsetUs);
        offsetUs = foundUs;
      }
      clampEarlierFrames(frame, place);
    }
    if (place >= 0 && place < matcher.reference.count()) {
      typicalDistance += 0.1 * (matcher.distance(frame, place) - typicalDistance);
    }
    return place;
  }

  /** Whether an early jump only mends a start that an edit soon after it has misled. */
  private boolean fitsFromTheStart(int frame, long foundUs) {
    return frame <= StartOffsetSearch.WINDOW_FRAMES
        && jumpsUs.isEmpty()
        && frozen.isEmpty()
        && matcher.meanDistance(0, frame, foundUs) <= matcher.meanDistance(0, frame, offsetUs);
  }

  /** Frames that the old clock put at or after this place were shown while time stood still. */
  private void clampEarlierFrames(int frame, int place) {
    int limit = place;
    for (int before = frame - 1; before >= 0 && referenceFrames[before] >= place; before--) {
      limit = frozen.get(before) ? place - 1 : limit;
      referenceFrames[before] = limit;
    }
  }

  /** The best of many wrong frames is still wrong. */
  private boolean isPlausible(double distance) {
    return distance <= 4 * typicalDistance + VISIBLE_DISTANCE;
  }

  private boolean looksMisaligned(int frame, int place) {
    double distance = matcher.distance(frame, place);
    double beside =
        Math.min(matcher.distance(frame, place - 1), matcher.distance(frame, place + 1));
    // The first frame has no record of how well frames usually fit.
    return distance > FrameMatcher.NOISE_DISTANCE
        && (frame == 0
            || beside < FrameMatcher.CLEAR_WIN_SHARE * distance
            || distance > 3 * typicalDistance);
  }

  private long searchOffsetUs(int frame, int place) {
    int alike =
        FrameMatcher.bestMatch(
            matcher.distorted.at(frame),
            matcher.reference,
            place - MAX_JUMP_FRAMES,
            place + MAX_JUMP_FRAMES,
            place);
    double distance = matcher.distance(frame, alike);

    if (distance > FrameMatcher.CLEAR_WIN_SHARE * matcher.distance(frame, place)
        || !isPlausible(distance)) {
      return offsetUs;
    }
    long foundUs =
        Stream.of(alike, alike - 1, alike + 1)
            .map(candidate -> matcher.offsetUs(frame, candidate))
            .min(
                Comparator.comparingDouble(
                    us ->
                        matcher.meanDistance(frame, 1, us)
                            + 0.01 * matcher.meanDistance(frame, LONG_FRAMES, us)))
            .orElseThrow();
    int left = referenceFrames.length - frame;
    boolean believed =
        fitsBetter(frame, BRIEF_FRAMES, foundUs, BRIEF_SHARE)
            || (left >= LONG_FRAMES / 2 && fitsBetter(frame, LONG_FRAMES, foundUs, LONG_SHARE));
    return believed ? foundUs : offsetUs;
  }

  private boolean fitsBetter(int frame, int count, long otherUs, double share) {
    return matcher.meanDistance(frame, count, otherUs) + FrameMatcher.NOISE_DISTANCE
        < share * (matcher.meanDistance(frame, count, offsetUs) + FrameMatcher.NOISE_DISTANCE);
  }

  /** Encoders skip changes that drown in their own error; those are no freezes. */
  private void clearInvisibleFreezes() {
    for (int start = frozen.nextSetBit(0); start >= 0; start = frozen.nextSetBit(start)) {
      int end = frozen.nextClearBit(start);
      double missed = referenceMotion(referenceFrames[start - 1], referenceFrames[end - 1]);
      if (missed < VISIBLE_DISTANCE + 2 * matcher.distance(start - 1, referenceFrames[start - 1])) {
        frozen.clear(start, end);
      }
      start = end;
    }
  }
}
