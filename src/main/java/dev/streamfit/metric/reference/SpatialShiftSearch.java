package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** J.341's A.3: how far the distorted picture has moved against the reference. */
final class SpatialShiftSearch {
  /** The largest shift that is ever asked for; a border this wide is left out. */
  private static final int BORDER = 5;

  /** Only every other row is compared, for speed. */
  private static final int ROW_STEP = 2;

  /** The distorted picture's (x + dx, y + dy) shows the reference's (x, y). */
  record Shift(int dx, int dy) {}

  private final FloatPlane reference;
  private final FloatPlane distorted;
  private final Map<Shift, Double> rmseCache = new HashMap<>();
  private final float[] one;
  private final float[] other;
  private final float[] squares;

  SpatialShiftSearch(FloatPlane reference, FloatPlane distorted) {
    this.reference = reference;
    this.distorted = distorted;
    one = new float[Math.max(0, reference.width - 2 * BORDER)];
    other = new float[one.length];
    squares = new float[one.length];
  }

  /** Call this when the planes hold new pictures. */
  void clearCache() {
    rmseCache.clear();
  }

  /** The best shift within {@code radius} of {@code centre}; {@code prior} wins a tie. */
  Shift best(Shift centre, int radius, Shift prior) {
    Shift best = prior;
    double lowest =
        rmse(prior) + Math.abs(prior.dx() - centre.dx()) + Math.abs(prior.dy() - centre.dy());
    for (int dy = -radius; dy <= radius; dy++) {
      for (int dx = -radius; dx <= radius; dx++) {
        int penalty = Math.abs(dx) + Math.abs(dy);
        Shift shift = new Shift(centre.dx() + dx, centre.dy() + dy);
        if (penalty < lowest && penalty + rmse(shift) < lowest) {
          best = shift;
          lowest = penalty + rmse(shift);
        }
      }
    }
    return best;
  }

  double rmse(Shift shift) {
    return rmseCache.computeIfAbsent(shift, this::measure);
  }

  private double measure(Shift shift) {
    Arrays.fill(squares, 0);
    long count = 0;
    for (int y = BORDER; y < reference.height - BORDER && one.length > 0; y += ROW_STEP) {
      RowMath.shifted(one, reference.rows[y], BORDER);
      RowMath.shifted(other, distorted.rows[y + shift.dy()], BORDER + shift.dx());
      RowMath.subtract(one, one, other);
      RowMath.addProduct(squares, one, one);
      count += one.length;
    }
    return Math.sqrt(RowMath.total(squares) / Math.max(1, count));
  }
}
