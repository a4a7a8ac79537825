package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import org.apache.commons.math3.stat.StatUtils;

/** J.341's A.6: block borders make edges differ between odd and even positions at half size. */
final class VquadBlockiness {
  /** A half-size picture's values are whole quarters. */
  private static final int STEPS_PER_LEVEL = 4;

  private static final float[] VISIBILITY = new float[255 * STEPS_PER_LEVEL + 1];

  static {
    for (int step = 0; step < VISIBILITY.length; step++) {
      VISIBILITY[step] = (float) Math.log1p(Math.max(0, (double) step / STEPS_PER_LEVEL - 2));
    }
  }

  private record Strength(double max, double min) {}

  private VquadBlockiness() {}

  /** How much more the phases differ than in the reference, from 0 to 1. */
  static double blockiness(FloatPlane reference, FloatPlane distorted) {
    Strength before = strength(reference);
    Strength after = strength(distorted);
    return Math.max(0, (after.max() - after.min()) - (before.max() - before.min()))
        / (1 + after.max());
  }

  private static Strength strength(FloatPlane plane) {
    double[] vertical = new double[2];
    float[] columnSums = new float[plane.width - 1];
    for (int y = 0; y < plane.height - 1; y++) {
      float[] row = plane.rows[y];
      float[] below = plane.rows[y + 1];
      float sum = 0;
      for (int x = 0; x < columnSums.length; x++) {
        sum += VISIBILITY[(int) (STEPS_PER_LEVEL * Math.abs(below[x] - row[x]))];
        columnSums[x] += VISIBILITY[(int) (STEPS_PER_LEVEL * Math.abs(row[x + 1] - row[x]))];
      }
      vertical[y % 2] += sum;
    }
    double[] horizontal = new double[2];
    for (int x = 0; x < columnSums.length; x++) {
      horizontal[x % 2] += columnSums[x];
    }
    toMeans(vertical, plane.height - 1);
    toMeans(horizontal, columnSums.length);
    return new Strength(
        (StatUtils.max(vertical) + StatUtils.max(horizontal)) / 2,
        (StatUtils.min(vertical) + StatUtils.min(horizontal)) / 2);
  }

  private static void toMeans(double[] phases, int count) {
    int odd = count / 2;
    phases[0] /= count - odd;
    phases[1] /= odd;
  }
}
