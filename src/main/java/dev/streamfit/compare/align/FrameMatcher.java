package dev.streamfit.compare.align;

/**
 * Measures how well two videos match under an offset: the reference's time at which the distorted
 * video's time is 0. The package's thresholds are chosen values, held by its tests of edited clips.
 */
final class FrameMatcher {
  /** Distances below this are rounding. */
  static final double NOISE_DISTANCE = 0.02;

  /** One match beats another only if its distance is under this share of the other's. */
  static final double CLEAR_WIN_SHARE = 0.8;

  /** A time within this share of a frame's duration of its start means that frame. */
  private static final double SAME_FRAME_PHASE = 0.125;

  final ThumbnailStore reference;
  final ThumbnailStore distorted;

  FrameMatcher(ThumbnailStore reference, ThumbnailStore distorted) {
    this.reference = reference;
    this.distorted = distorted;
  }

  double distance(int frame, int referenceFrame) {
    return ThumbnailStore.distance(distorted.at(frame), reference.at(referenceFrame));
  }

  /** The distance to the nearer of a reference frame's two neighbours. */
  double neighbourDistance(int frame, int referenceFrame) {
    return Math.min(distance(frame, referenceFrame - 1), distance(frame, referenceFrame + 1));
  }

  /** The offset that puts a frame on a reference frame. */
  long offsetUs(int frame, int referenceFrame) {
    return reference.timeline().timeUs(reference.timeline().clamp(referenceFrame))
        - distorted.timeline().timeUs(distorted.timeline().clamp(frame));
  }

  /**
   * The reference frame that a frame shows: −1 before the first, the count after the last. Between
   * two frames the content decides, since frame-rate converters round either way.
   */
  int referenceFrame(int frame, long offsetUs) {
    FrameTimeline timeline = reference.timeline();
    long timeUs = distorted.timeline().timeUs(frame) + offsetUs;
    int before = timeline.frameAt(timeUs);
    if (before < 0) {
      return -timeUs < SAME_FRAME_PHASE * timeline.durationUs(0) ? 0 : -1;
    }
    if (before == timeline.count()) {
      return before;
    }
    double phase = (double) (timeUs - timeline.timeUs(before)) / timeline.durationUs(before);
    int nearer = phase <= 0.5 ? before : before + 1;
    int farther = 2 * before + 1 - nearer;
    if (Math.min(phase, 1 - phase) < SAME_FRAME_PHASE) {
      return nearer;
    }
    return distance(frame, farther) < CLEAR_WIN_SHARE * distance(frame, nearer) ? farther : nearer;
  }

  /** The mean distance of up to {@code count} frames from {@code start} on. */
  double meanDistance(int start, int count, long offsetUs) {
    int end = Math.min(distorted.count(), start + count);
    double sum = 0;
    for (int frame = start; frame < end; frame++) {
      sum += distance(frame, referenceFrame(frame, offsetUs));
    }
    return sum / Math.max(1, end - start);
  }
}
