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

  /** An offset and its window. {@code mismatch} is the distance relative to the contrast. */
  record Start(long offsetUs, int first, int count, double meanDistance, double mismatch) {}

  private final FrameMatcher matcher;
  private final ThumbnailStore reference;
  private final ThumbnailStore distorted;

  StartOffsetSearch(FrameMatcher matcher) {
    this.matcher = matcher;
    reference = matcher.reference;
    distorted = matcher.distorted;
  }

  Start find() {
    Start atZero = evaluate(0);
    int needed = Math.min(WINDOW_FRAMES / 2, (atZero.count() + 1) / 2);
    return candidateOffsetsUs().stream()
        .map(this::evaluate)
        .filter(start -> start.count() >= needed && beats(start, atZero))
        .min(Comparator.comparingDouble(Start::mismatch))
        .orElse(atZero);
  }

  /** The offsets at which early frames of each video match the other; smallest first, for ties. */
  private List<Long> candidateOffsetsUs() {
    Set<Long> offsets = new HashSet<>();
    for (int probe : PROBE_FRAMES) {
      int inReference = reference.bestMatch(distorted.at(probe), probe, Integer.MAX_VALUE);
      int inDistorted = distorted.bestMatch(reference.at(probe), probe, Integer.MAX_VALUE);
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
      contrast += distorted.contrast(first + count);
      count++;
    }
    double distance = matcher.meanDistance(first, count, offsetUs);
    double meanContrast = contrast / Math.max(1, count) + FrameMatcher.NOISE_DISTANCE;
    double mismatch = (distance + FrameMatcher.NOISE_DISTANCE) / meanContrast;
    return new Start(offsetUs, first, count, distance, mismatch);
  }

  /** It must win on the same frames too, or a part that is merely coded better would win. */
  private boolean beats(Start start, Start atZero) {
    return start.mismatch() < FrameMatcher.CLEAR_WIN_SHARE * atZero.mismatch()
        && start.meanDistance()
            < FrameMatcher.CLEAR_WIN_SHARE * matcher.meanDistance(start.first(), start.count(), 0);
  }
}
