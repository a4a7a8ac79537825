package dev.streamfit.compare.align;

/**
 * Measures how well two videos fit under an offset: the time on the reference's clock at which the
 * distorted video's clock reads 0.
 */
final class FrameMatcher {
  /** Distances below this are rounding. */
  static final double NOISE_DISTANCE = 0.02;

  /** One fit beats another only if its distance is under this share of the other's. */
  static final double CLEAR_WIN_SHARE = 0.8;

  /** A time this near a frame, as a share of the gap to the next, means that frame. */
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
    FrameTimeline clock = reference.timeline();
    long timeUs = distorted.timeline().timeUs(frame) + offsetUs;
    int before = clock.frameAt(timeUs);
    if (before < 0) {
      return -timeUs < SAME_FRAME_PHASE * clock.durationUs(0) ? 0 : -1;
    }
    if (before == clock.count()) {
      return before;
    }
    double phase = (double) (timeUs - clock.timeUs(before)) / clock.durationUs(before);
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

  /**
   * The frame of {@code strip} in a range that is most like a thumbnail; of equals, the nearest to
   * {@code near}.
   */
  static int bestMatch(short[] thumbnail, ThumbnailStore strip, int first, int last, int near) {
    int best = near;
    double lowest = Double.MAX_VALUE;
    for (int frame = Math.max(0, first); frame <= Math.min(last, strip.count() - 1); frame++) {
      double distance = ThumbnailStore.distance(thumbnail, strip.at(frame));
      if (distance < lowest
          || (distance == lowest && Math.abs(frame - near) < Math.abs(best - near))) {
        lowest = distance;
        best = frame;
      }
    }
    return best;
  }
}
