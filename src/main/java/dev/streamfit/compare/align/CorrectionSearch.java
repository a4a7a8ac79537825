package dev.streamfit.compare.align;

import dev.streamfit.compare.align.PictureCorrection.Range;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** Detects an untagged rotation or a wrongly tagged range from the pictures themselves. */
final class CorrectionSearch {
  private static final int PROBE_FRAMES = 5;

  /** Chosen: a correction must cut the distance to this share, so that chance never picks one. */
  private static final double MAX_DISTANCE_SHARE = 0.4;

  private CorrectionSearch() {}

  static PictureCorrection find(ThumbnailStore reference, ThumbnailStore distorted) {
    Stream<PictureCorrection> turns =
        Stream.of(0, 1, 2, 3).map(turn -> new PictureCorrection(turn, Range.AS_TAGGED));
    int turn = best(reference, distorted, turns.toList()).quarterTurns();
    Stream<PictureCorrection> ranges =
        Stream.of(Range.values()).map(range -> new PictureCorrection(turn, range));
    return best(reference, distorted, ranges.toList());
  }

  /** The first choice, unless another brings a few frames much nearer to any of the reference's. */
  private static PictureCorrection best(
      ThumbnailStore reference, ThumbnailStore distorted, List<PictureCorrection> choices) {
    short[][] probes = new short[choices.size() * PROBE_FRAMES][];
    // The probes are spread over the part that both videos are likely to cover.
    int span =
        distorted.timeline().clamp(distorted.timeline().frameAt(reference.timeline().endUs())) + 1;
    for (int at = 0; at < probes.length; at++) {
      int frame = span * (2 * (at % PROBE_FRAMES) + 1) / (2 * PROBE_FRAMES);
      probes[at] = choices.get(at / PROBE_FRAMES).apply(distorted.at(frame));
    }
    double[] nearest = new double[probes.length];
    Arrays.fill(nearest, Double.MAX_VALUE);
    for (int frame = 0; frame < reference.count(); frame++) {
      for (int at = 0; at < probes.length; at++) {
        nearest[at] =
            Math.min(nearest[at], ThumbnailStore.distance(probes[at], reference.at(frame)));
      }
    }
    int best = 0;
    double lowest =
        MAX_DISTANCE_SHARE * StatUtils.mean(nearest, 0, PROBE_FRAMES) - FrameMatcher.NOISE_DISTANCE;
    for (int choice = 1; choice < choices.size(); choice++) {
      double distance = StatUtils.mean(nearest, choice * PROBE_FRAMES, PROBE_FRAMES);
      if (distance < lowest) {
        lowest = distance;
        best = choice;
      }
    }
    return choices.get(best);
  }
}
