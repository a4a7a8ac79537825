package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;
import java.util.Arrays;

/**
 * The sparsity of 4×4 DCT coefficients. A coarser quantiser zeroes larger ones. Blocks off the
 * codec's grid give the baseline.
 */
final class SparsityFeatures {
  private static final int SIDE = 4;

  /** Coefficients are counted in octaves of size, from under 1 to over 32. */
  private static final int OCTAVES = 7;

  /** One block in four is enough. */
  private static final int STEP = 2 * SIDE;

  private static final float OUTER = (float) (Math.cos(Math.PI / 8) / Math.sqrt(2));
  private static final float INNER = (float) (Math.cos(3 * Math.PI / 8) / Math.sqrt(2));

  private SparsityFeatures() {}

  static void measure(String name, FloatPlane plane, BlindFeatures out) {
    double[] aligned = octaveHistogram(plane, 0);
    double[] offGrid = octaveHistogram(plane, SIDE + SIDE / 2);
    for (int octave = 0; octave < OCTAVES; octave++) {
      out.add(name + "_octave_" + octave, aligned[octave]);
      out.add(
          name + "_octave_ratio_" + octave, (aligned[octave] + 1e-3) / (offGrid[octave] + 1e-3));
    }
  }

  /** The share of AC coefficients in each octave, for blocks {@code offset} off the grid. */
  private static double[] octaveHistogram(FloatPlane plane, int offset) {
    int[] counts = new int[OCTAVES];
    float[] block = new float[SIDE * SIDE];
    for (int top = offset; top + SIDE <= plane.height; top += STEP) {
      for (int left = offset; left + SIDE <= plane.width; left += STEP) {
        for (int y = 0; y < SIDE; y++) {
          System.arraycopy(plane.rows[top + y], left, block, y * SIDE, SIDE);
          transform(block, y * SIDE, 1);
        }
        for (int x = 0; x < SIDE; x++) {
          transform(block, x, SIDE);
        }
        for (int at = 1; at < block.length; at++) {
          counts[Math.max(0, Math.min(OCTAVES - 1, Math.getExponent(block[at]) + 1))]++;
        }
      }
    }
    double total = Arrays.stream(counts).sum();
    return Arrays.stream(counts).mapToDouble(count -> count / total).toArray();
  }

  /** An orthonormal DCT of four values, in place. */
  private static void transform(float[] values, int at, int step) {
    float outerSum = values[at] + values[at + 3 * step];
    float innerSum = values[at + step] + values[at + 2 * step];
    float outerGap = values[at] - values[at + 3 * step];
    float innerGap = values[at + step] - values[at + 2 * step];
    values[at] = 0.5f * (outerSum + innerSum);
    values[at + step] = OUTER * outerGap + INNER * innerGap;
    values[at + 2 * step] = 0.5f * (outerSum - innerSum);
    values[at + 3 * step] = INNER * outerGap - OUTER * innerGap;
  }
}
