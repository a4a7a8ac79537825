package dev.streamfit.compare.align;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Works out from two videos' thumbnails how their frames pair up. */
public final class Aligner {
  /** Encodes stay under a few per cent; unrelated videos come to about 1. */
  private static final double UNRELATED_MISMATCH = 0.25;

  private static final int SAMPLED_FRAMES = 200;

  /** What was found. {@code retimed}: the frames are the reference's, at another speed. */
  public record Outcome(
      PictureCorrection correction, FramePairing pairing, boolean retimed, boolean unrelated) {}

  private Aligner() {}

  /** Aligns a video whose frames are usually {@code gapUs} apart. */
  public static Outcome align(ThumbnailStore reference, ThumbnailStore distorted, long gapUs) {
    FrameMatcher fit = new FrameMatcher(reference, distorted);
    FrameTimeline own = distorted.timeline();
    PictureCorrection correction = CorrectionSearch.find(reference, distorted);
    distorted.correct(correction);
    boolean retimed = isRetimed(fit);
    if (retimed) {
      distorted.retime(reference.timeline());
    }
    OffsetTracker tracker = new OffsetTracker(fit, new StartOffsetSearch(fit).find()).follow();
    if (medianMismatch(fit, tracker.referenceFrames) < UNRELATED_MISMATCH) {
      return new Outcome(correction, new FramePairing(fit, tracker, gapUs), retimed, false);
    }
    // Whatever seemed to fit did so by chance.
    distorted.correct(PictureCorrection.NONE);
    distorted.retime(own);
    OffsetTracker clock =
        new OffsetTracker(fit, new StartOffsetSearch.Start(0, 0, 0, 0, 0)).byClock();
    return new Outcome(PictureCorrection.NONE, new FramePairing(fit, clock, gapUs), false, true);
  }

  /** Whether frame n is the reference's frame n, though their clocks disagree. */
  private static boolean isRetimed(FrameMatcher fit) {
    int count = fit.reference.count();
    if (fit.distorted.count() != count) {
      return false;
    }
    double byNumber = 0;
    double byClock = 0;
    for (int frame : sample(count)) {
      byNumber += fit.distance(frame, frame);
      byClock += fit.distance(frame, fit.referenceFrame(frame, 0));
    }
    // If the neighbours fit much better, neither pairing is right.
    return byNumber < FrameMatcher.CLEAR_WIN_SHARE * byClock
        && byNumber < 2 * nearestDistances(fit) + FrameMatcher.NOISE_DISTANCE;
  }

  private static double nearestDistances(FrameMatcher fit) {
    return Arrays.stream(sample(fit.distorted.count()))
        .mapToDouble(
            frame ->
                Math.min(
                    fit.distance(frame, frame),
                    Math.min(fit.distance(frame, frame - 1), fit.distance(frame, frame + 1))))
        .sum();
  }

  /** The median pair's distance, as a share of what two unrelated pictures like them would have. */
  private static double medianMismatch(FrameMatcher fit, int[] places) {
    int[] paired =
        IntStream.range(0, places.length)
            .filter(frame -> places[frame] >= 0 && places[frame] < fit.reference.count())
            .toArray();
    double[] misfits =
        Arrays.stream(sample(paired.length))
            .map(at -> paired[at])
            .mapToDouble(
                frame -> {
                  double contrast =
                      ThumbnailStore.contrast(fit.distorted.at(frame))
                          + ThumbnailStore.contrast(fit.reference.at(places[frame]));
                  return fit.distance(frame, places[frame]) / (contrast + 16);
                })
            .toArray();
    return misfits.length == 0 ? 1 : StatUtils.percentile(misfits, 50);
  }

  private static int[] sample(int count) {
    int size = Math.min(count, SAMPLED_FRAMES);
    return IntStream.range(0, size).map(at -> (int) ((long) at * count / size)).toArray();
  }
}
