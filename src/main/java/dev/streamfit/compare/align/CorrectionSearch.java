package dev.streamfit.compare.align;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Finds a turn or a change of range from the pictures themselves. */
final class CorrectionSearch {
  private static final int PROBE_FRAMES = 5;

  /** A correction has to cut the distance to this share. */
  private static final double MAX_DISTANCE_SHARE = 0.4;

  private CorrectionSearch() {}

  static PictureCorrection find(ThumbnailStore reference, ThumbnailStore distorted) {
    List<PictureCorrection> turns =
        IntStream.range(0, 4)
            .mapToObj(turn -> new PictureCorrection(turn, PictureCorrection.Range.AS_TAGGED))
            .toList();
    int turn = best(reference, distorted, turns).quarterTurns();
    return best(
        reference,
        distorted,
        Arrays.stream(PictureCorrection.Range.values())
            .map(range -> new PictureCorrection(turn, range))
            .toList());
  }

  /** The first choice, unless another brings a few frames much nearer to any of the reference's. */
  private static PictureCorrection best(
      ThumbnailStore reference, ThumbnailStore distorted, List<PictureCorrection> choices) {
    short[][] probes = new short[choices.size() * PROBE_FRAMES][];
    // Spread over the stretch that both are likely to cover.
    int span =
        distorted.timeline().clamp(distorted.timeline().frameAt(reference.timeline().endUs())) + 1;
    Arrays.setAll(
        probes,
        at ->
            choices
                .get(at / PROBE_FRAMES)
                .apply(distorted.at(span * (2 * (at % PROBE_FRAMES) + 1) / (2 * PROBE_FRAMES))));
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
