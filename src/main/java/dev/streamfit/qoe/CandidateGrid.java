package dev.streamfit.qoe;

import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The sizes and frame rates that a profile considers.
 *
 * @param scales ratios of sides
 * @param combined whether size and frame rate may both be reduced
 */
public record CandidateGrid(List<Double> scales, List<Integer> divisors, boolean combined) {
  // Chosen: a half-size picture is always offered, as in Zhang; a smaller one only if not tiny.
  private static final double ALWAYS_ALLOWED_SCALE = 0.5;
  private static final int MIN_SHORT_SIDE = 64;

  /**
   * The candidates, largest and fastest first, from the most that the bounds allow. Never empty.
   */
  public List<Candidate> candidates(Size source, double fps, Bounds bounds) {
    int evenHeight = Math.max(2, bounds.maxHeight() & -2);
    double topScale = Math.min(1, (double) evenHeight / source.height());
    List<Size> sizes = new ArrayList<>(List.of(source.scaled(topScale)));
    for (double scale : new TreeSet<>(scales).descendingSet()) {
      Size size = source.scaled(scale);
      if (size.pixels() < sizes.get(sizes.size() - 1).pixels()
          && (scale >= ALWAYS_ALLOWED_SCALE || size.shortSide() >= MIN_SHORT_SIDE)) {
        sizes.add(size);
      }
    }
    int topDivisor = bounds.minDivisor(fps);
    List<Integer> steps = new ArrayList<>(List.of(topDivisor));
    for (int divisor : new TreeSet<>(divisors)) {
      if (divisor > topDivisor && bounds.allowsFps(fps / divisor)) {
        steps.add(divisor);
      }
    }
    List<Candidate> candidates = new ArrayList<>();
    for (int size = 0; size < sizes.size(); size++) {
      for (int step = 0; step < steps.size(); step++) {
        if (allows(bounds.mode(), size > 0, step > 0)) {
          candidates.add(new Candidate(source, fps, sizes.get(size), steps.get(step)));
        }
      }
    }
    return candidates.isEmpty()
        ? List.of(new Candidate(source, fps, sizes.get(0), topDivisor))
        : candidates;
  }

  private boolean allows(@Nullable Mode mode, boolean smaller, boolean slower) {
    if (mode == null) {
      return combined || !smaller || !slower;
    }
    return smaller == (mode == Mode.SPATIAL || mode == Mode.SPATIOTEMPORAL)
        && slower == (mode == Mode.TEMPORAL || mode == Mode.SPATIOTEMPORAL);
  }
}
