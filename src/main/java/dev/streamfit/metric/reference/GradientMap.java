package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.GradientFilter;
import dev.streamfit.metric.RowMath;
import dev.streamfit.metric.reference.GradientVariant.Pooling;
import java.util.Arrays;

/**
 * Monteiro's eq. 8 at one scale: (2·μ(SV) + C) / (μ(S²) + μ(V²) + C), for gradients S and V. The
 * thesis prints squared means below the line, with which identical pictures would exceed 1.
 */
final class GradientMap {
  /** The shortest side that fits an operator and a window. */
  static final int MIN_SIDE = 9;

  /** Monteiro's Fig. 3.10. */
  private static final double[] GAUSSIAN = {2, 6, 12, 15, 12, 6, 2};

  private static final int BOX = 5;

  private final GradientFilter gradients;
  private final SeparableWindow window;
  private final boolean boxes;
  private final float shift;
  private final float constant;
  private final FloatPlane map;
  private final float[] referenceRow;
  private final float[] distortedRow;
  private final float[][] errors;
  private final float[][] energies;
  private final float[] pooledErrors;
  private final float[] pooledEnergies;

  GradientMap(int width, int height, GradientVariant variant, Pooling pooling) {
    gradients = new GradientFilter(variant.operator(), width);
    window = new SeparableWindow(gradients.width, GAUSSIAN);
    boxes = pooling == Pooling.BOXES;
    shift = variant.shifted() ? 1 : 0;
    constant = variant.stabilisation().constant();
    int rows = height - variant.operator().side() + 1;
    map =
        boxes
            ? new FloatPlane(gradients.width / BOX, rows / BOX)
            : new FloatPlane(gradients.width - GAUSSIAN.length + 1, rows - GAUSSIAN.length + 1);
    referenceRow = new float[gradients.width];
    distortedRow = new float[gradients.width];
    errors = new float[GAUSSIAN.length][gradients.width];
    energies = new float[GAUSSIAN.length][gradients.width];
    pooledErrors = new float[map.width];
    pooledEnergies = new float[map.width];
  }

  FloatPlane measure(FloatPlane reference, FloatPlane distorted) {
    for (int y = 0; y < map.height; y++) {
      if (boxes) {
        poolBoxes(reference, distorted, y);
      } else {
        poolGaussian(reference, distorted, y);
      }
      divide(map.rows[y], pooledErrors, pooledEnergies, constant);
    }
    return map;
  }

  private void poolGaussian(FloatPlane reference, FloatPlane distorted, int y) {
    int last = y + GAUSSIAN.length - 1;
    for (int row = y == 0 ? 0 : last; row <= last; row++) {
      Arrays.fill(errors[row % errors.length], 0);
      Arrays.fill(energies[row % errors.length], 0);
      addRow(reference, distorted, row, row % errors.length);
    }
    window.smooth(errors, y, pooledErrors);
    window.smooth(energies, y, pooledEnergies);
  }

  private void poolBoxes(FloatPlane reference, FloatPlane distorted, int y) {
    Arrays.fill(errors[0], 0);
    Arrays.fill(energies[0], 0);
    for (int row = y * BOX; row < (y + 1) * BOX; row++) {
      addRow(reference, distorted, row, 0);
    }
    boxMeans(pooledErrors, errors[0]);
    boxMeans(pooledEnergies, energies[0]);
  }

  private void addRow(FloatPlane reference, FloatPlane distorted, int row, int slot) {
    gradients.approximateMagnitudes(reference, row, shift, referenceRow);
    gradients.approximateMagnitudes(distorted, row, shift, distortedRow);
    RowMath.addProduct(energies[slot], referenceRow, referenceRow);
    RowMath.addProduct(energies[slot], distortedRow, distortedRow);
    RowMath.subtract(referenceRow, referenceRow, distortedRow);
    RowMath.addProduct(errors[slot], referenceRow, referenceRow);
  }

  private static void boxMeans(float[] out, float[] sums) {
    for (int x = 0; x < out.length; x++) {
      int at = x * BOX;
      float sum = sums[at] + sums[at + 1] + sums[at + 2] + sums[at + 3] + sums[at + 4];
      out[x] = sum * (1f / (BOX * BOX));
    }
  }

  /** As 2SV = S² + V² − (S − V)², this is eq. 8, and exactly 1 where nothing differs. */
  private static void divide(float[] out, float[] errors, float[] energies, float constant) {
    for (int x = 0; x < out.length; x++) {
      out[x] = 1 - errors[x] / (energies[x] + constant);
    }
  }
}
