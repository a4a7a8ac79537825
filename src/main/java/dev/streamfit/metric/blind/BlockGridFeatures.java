package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Features that repeat with the macroblock grid. A deblocking filter hides the step at a block
 * border, but the curvature there still differs from that inside a block.
 */
final class BlockGridFeatures {
  private static final int PERIOD = 16;

  /** Steps are averaged along runs this long, in which texture cancels and a border does not. */
  private static final int EDGE_RUN_PIXELS = 8;

  /** Means by position in the period. Curvatures and faint steps saturate; steps are squared. */
  private final double[] curvatures = new double[PERIOD];

  private final double[] steps = new double[PERIOD];
  private final double[] faintSteps = new double[PERIOD];

  private BlockGridFeatures(FloatPlane plane) {
    int width = plane.width - plane.width % EDGE_RUN_PIXELS;
    float[] excessSteps = new float[width];
    float[] rowCurvatures = new float[width];
    int[] counts = new int[PERIOD];
    for (int y = 2; y + 1 < plane.height; y++) {
      excessStep(
          excessSteps, plane.rows[y - 2], plane.rows[y - 1], plane.rows[y], plane.rows[y + 1]);
      saturatedCurvature(rowCurvatures, plane.rows[y - 1], plane.rows[y], plane.rows[y + 1]);
      curvatures[y % PERIOD] += RowMath.total(rowCurvatures) / EDGE_RUN_PIXELS;
      for (int x = 0; x < width; x += EDGE_RUN_PIXELS) {
        float run = 0;
        for (int at = 0; at < EDGE_RUN_PIXELS; at++) {
          run += excessSteps[x + at];
        }
        double step = Math.abs(run) / EDGE_RUN_PIXELS;
        steps[y % PERIOD] += step * step;
        faintSteps[y % PERIOD] += step / (step + 1);
      }
      counts[y % PERIOD] += width / EDGE_RUN_PIXELS;
    }
    for (int phase = 0; phase < PERIOD; phase++) {
      curvatures[phase] /= Math.max(1, counts[phase]);
      steps[phase] /= Math.max(1, counts[phase]);
      faintSteps[phase] /= Math.max(1, counts[phase]);
    }
  }

  /** The step between the middle rows, less what a linear ramp through all four would give. */
  private static void excessStep(
      float[] out, float[] first, float[] second, float[] third, float[] fourth) {
    for (int x = 0; x < out.length; x++) {
      out[x] = 1.5f * (third[x] - second[x]) - 0.5f * (fourth[x] - first[x]);
    }
  }

  private static void saturatedCurvature(float[] out, float[] before, float[] at, float[] after) {
    for (int x = 0; x < out.length; x++) {
      float curvature = Math.abs(before[x] + after[x] - 2 * at[x]);
      out[x] = curvature / (curvature + 4);
    }
  }

  /** Measures a picture, or a difference of two, along both axes. */
  static void measure(String name, FloatPlane plane, BlindFeatures out) {
    BlockGridFeatures vertical = new BlockGridFeatures(plane);
    BlockGridFeatures horizontal = new BlockGridFeatures(plane.transposed());
    double[] bends = MathArrays.ebeAdd(vertical.curvatures, horizontal.curvatures);
    double[] faint = MathArrays.ebeAdd(vertical.faintSteps, horizontal.faintSteps);
    double level = StatUtils.mean(bends) + 0.005;
    out.add(name + "_bend", level);
    out.add(name + "_ripple", Math.sqrt(StatUtils.variance(bends)) / level);
    out.add(name + "_bend_16", (bends[15] + bends[0] + 0.01) / (2 * level));
    out.add(name + "_bend_8", (bends[7] + bends[8] + 0.01) / (2 * level));
    out.add(name + "_bend_4", (bends[3] + bends[4] + bends[11] + bends[12] + 0.02) / (4 * level));
    out.add(name + "_faint_16", (faint[0] + 0.005) / (interiorMean(faint) + 0.005));
    out.add(name + "_faint_8", (faint[8] + 0.005) / (interiorMean(faint) + 0.005));
    vertical.addSeams(name + "_rows", out);
    horizontal.addSeams(name + "_columns", out);
  }

  /** A lost macroblock leaves steps at its borders, and none through its middle. */
  private void addSeams(String name, BlindFeatures out) {
    out.add(name + "_seam_16", (steps[0] + 0.05) / (steps[8] + 0.05));
    out.add(name + "_seam_8", (steps[8] + 0.05) / (interiorMean(steps) + 0.05));
    out.add(name + "_seam_height", Math.sqrt(Math.max(0, steps[0] - interiorMean(steps))));
  }

  /** The mean at the positions that are not next to a border of 8×8 blocks. */
  private static double interiorMean(double[] byPhase) {
    return (StatUtils.mean(byPhase, 2, 5) + StatUtils.mean(byPhase, 10, 5)) / 2;
  }
}
