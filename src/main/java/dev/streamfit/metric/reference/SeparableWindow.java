package dev.streamfit.metric.reference;

import dev.streamfit.metric.RowMath;
import org.apache.commons.math3.stat.StatUtils;

/** A symmetric, separable filter, applied where it lies wholly inside the plane. */
final class SeparableWindow {
  private final float[] weights;
  private final float[] column;
  private final float[] left;
  private final float[] right;

  /** A window for planes of one width. The taps need not sum to 1. */
  SeparableWindow(int width, double... taps) {
    double total = StatUtils.sum(taps);
    weights = new float[taps.length];
    for (int tap = 0; tap < taps.length; tap++) {
      weights[tap] = (float) (taps[tap] / total);
    }
    column = new float[width];
    left = new float[width - taps.length + 1];
    right = new float[left.length];
  }

  /** Row {@code y} of the smoothed picture, whose row n is {@code rows[n % rows.length]}. */
  void smooth(float[][] rows, int y, float[] out) {
    int last = weights.length - 1;
    int middle = last / 2;
    RowMath.scale(column, rows[(y + middle) % rows.length], weights[middle]);
    for (int tap = 0; tap < middle; tap++) {
      float[] above = rows[(y + tap) % rows.length];
      RowMath.addPair(column, above, rows[(y + last - tap) % rows.length], weights[tap]);
    }
    RowMath.scale(out, RowMath.shifted(left, column, middle), weights[middle]);
    for (int tap = 0; tap < middle; tap++) {
      RowMath.shifted(left, column, tap);
      RowMath.addPair(out, left, RowMath.shifted(right, column, last - tap), weights[tap]);
    }
  }
}
