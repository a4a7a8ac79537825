package dev.streamfit.compare.align;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the offset at which two videos begin to overlap, wherever in either that is. */
final class StartOffsetSearch {
  /** How many frames an offset is judged on. */
  static final int WINDOW_FRAMES = 48;

  private static final int[] PROBE_FRAMES = {0, 5, 17, 40};

  /**
   * An offset, the frames that it is judged on, and their distance as a share of their contrast.
   */
  record Start(long offsetUs, int first, int count, double meanDistance, double mismatch) {}

  private final FrameMatcher matcher;
  private final ThumbnailStore reference;
  private final ThumbnailStore distorted;

  StartOffsetSearch(FrameMatcher fit) {
    this.matcher = fit;
    reference = fit.reference;
    distorted = fit.distorted;
  }

  Start find() {
    Start together = evaluate(0);
    int needed = Math.min(WINDOW_FRAMES / 2, (together.count() + 1) / 2);
    return candidateOffsetsUs().stream()
        .map(this::evaluate)
        .filter(start -> start.count() >= needed && beats(start, together))
        .min(Comparator.comparingDouble(Start::mismatch))
        .orElse(together);
  }

  /**
   * Where a few early frames of each video turn up in the other; the smallest first, to win ties.
   */
  private List<Long> candidateOffsetsUs() {
    Set<Long> offsets = new HashSet<>();
    for (int probe : PROBE_FRAMES) {
      int inReference =
          FrameMatcher.bestMatch(distorted.at(probe), reference, 0, reference.count(), probe);
      int inDistorted =
          FrameMatcher.bestMatch(reference.at(probe), distorted, 0, distorted.count(), probe);
      for (int step = -1; step <= 1; step++) {
        offsets.add(matcher.offsetUs(probe, inReference + step));
        offsets.add(matcher.offsetUs(inDistorted + step, probe));
      }
    }
    return offsets.stream()
        .sorted(Comparator.<Long>comparingLong(Math::abs).thenComparingLong(offset -> -offset))
        .toList();
  }

  private Start evaluate(long offsetUs) {
    int first = Math.max(0, distorted.timeline().frameAt(-offsetUs));
    while (first < distorted.count() && matcher.referenceFrame(first, offsetUs) < 0) {
      first++;
    }
    int count = 0;
    double contrast = 0;
    while (count < WINDOW_FRAMES
        && first + count < distorted.count()
        && matcher.referenceFrame(first + count, offsetUs) < reference.count()) {
      contrast += ThumbnailStore.contrast(distorted.at(first + count));
      count++;
    }
    double cost = matcher.meanDistance(first, count, offsetUs);
    return new Start(
        offsetUs,
        first,
        count,
        cost,
        (cost + FrameMatcher.NOISE_DISTANCE)
            / (contrast / Math.max(1, count) + FrameMatcher.NOISE_DISTANCE));
  }

  /** Better on the same frames as well, or a stretch that is merely coded better would win. */
  private boolean beats(Start start, Start together) {
    return start.mismatch() < FrameMatcher.CLEAR_WIN_SHARE * together.mismatch()
        && start.meanDistance()
            < FrameMatcher.CLEAR_WIN_SHARE * matcher.meanDistance(start.first(), start.count(), 0);
  }
}
