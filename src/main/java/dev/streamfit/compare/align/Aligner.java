package dev.streamfit.compare.align;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** Works out from two videos' thumbnails how their frames pair up. */
public final class Aligner {
  /** Encodes of one video differ by a few per cent at most; unrelated videos by about 1. */
  private static final double UNRELATED_MISMATCH = 0.25;

  /** Chosen: keeps the codec noise of a flat picture from counting as a large mismatch. */
  private static final double CONTRAST_FLOOR = 16;

  private static final int SAMPLED_FRAMES = 200;

  /** An alignment. {@code retimed}: the frames are the reference's, at another speed. */
  public record Outcome(
      PictureCorrection correction, FramePairing pairing, boolean retimed, boolean unrelated) {}

  private Aligner() {}

  /** Aligns a distorted video whose nominal frame duration is {@code frameUs}. */
  public static Outcome align(ThumbnailStore reference, ThumbnailStore distorted, long frameUs) {
    FrameMatcher matcher = new FrameMatcher(reference, distorted);
    FrameTimeline ownTimeline = distorted.timeline();
    PictureCorrection correction = CorrectionSearch.find(reference, distorted);
    distorted.correct(correction);
    boolean retimed = isRetimed(matcher);
    if (retimed) {
      distorted.retime(reference.timeline());
    }
    OffsetTracker tracker =
        new OffsetTracker(matcher, new StartOffsetSearch(matcher).find()).follow();
    if (medianMismatch(matcher, tracker.referenceFrames) < UNRELATED_MISMATCH) {
      return new Outcome(correction, new FramePairing(matcher, tracker, frameUs), retimed, false);
    }
    // The videos are unrelated, so any match was chance.
    distorted.correct(PictureCorrection.NONE);
    distorted.retime(ownTimeline);
    OffsetTracker byClock =
        new OffsetTracker(matcher, new StartOffsetSearch.Start(0, 0, 0, 0, 0)).byClock();
    return new Outcome(
        PictureCorrection.NONE, new FramePairing(matcher, byClock, frameUs), false, true);
  }

  /** Whether frame n is the reference's frame n, though their clocks disagree. */
  private static boolean isRetimed(FrameMatcher matcher) {
    int count = matcher.reference.count();
    if (matcher.distorted.count() != count) {
      return false;
    }
    double byNumber = 0;
    double byClock = 0;
    double nearest = 0;
    for (int frame : sample(count)) {
      byNumber += matcher.distance(frame, frame);
      nearest += Math.min(matcher.distance(frame, frame), matcher.neighbourDistance(frame, frame));
      byClock += matcher.distance(frame, matcher.referenceFrame(frame, 0));
    }
    // If the neighbours fit much better, neither pairing is right.
    return byNumber < FrameMatcher.CLEAR_WIN_SHARE * byClock
        && byNumber < 2 * nearest + FrameMatcher.NOISE_DISTANCE;
  }

  /** The median pair's distance, as a share of what two unrelated pictures like them would have. */
  private static double medianMismatch(FrameMatcher matcher, int[] referenceFrames) {
    IntPredicate inReference =
        frame -> referenceFrames[frame] >= 0 && referenceFrames[frame] < matcher.reference.count();
    int[] paired = IntStream.range(0, referenceFrames.length).filter(inReference).toArray();
    DescriptiveStatistics mismatches = new DescriptiveStatistics();
    for (int at : sample(paired.length)) {
      int frame = paired[at];
      int match = referenceFrames[frame];
      double contrast = matcher.distorted.contrast(frame) + matcher.reference.contrast(match);
      mismatches.addValue(matcher.distance(frame, match) / (contrast + CONTRAST_FLOOR));
    }
    return paired.length == 0 ? 1 : mismatches.getPercentile(50);
  }

  private static int[] sample(int count) {
    int size = Math.min(count, SAMPLED_FRAMES);
    return IntStream.range(0, size).map(at -> (int) ((long) at * count / size)).toArray();
  }
}
