package dev.streamfit.metric.blind;

import dev.streamfit.picture.Plane;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Features of neighbouring pixels' differences: Wang's blockiness and Crété-Roffet's blur, as in
 * Morais's eq. 2.7 to 2.16, per pixel. The ratios are ours; they depend less on the content.
 */
final class EdgeFeatures {
  /** The radius of the box filter with which the blur measure blurs the picture again. */
  private static final int BLUR_RADIUS = 4;

  private static final int BLUR_TAPS = 2 * BLUR_RADIUS + 1;
  private static final int BLOCK = 8;
  private static final int MACROBLOCK = 16;

  /** Keeps the ratios of a flat picture at 1. */
  private static final double FLOOR = 0.02;

  /** The mean difference between each row and the next, and three means over the whole plane. */
  private record RowDifferences(
      List<Double> steps, double removedByBlur, double flatShare, double curvature) {
    double mean() {
      return steps.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }

    /** The mean at the borders of blocks. */
    double atBorders(int side) {
      return IntStream.rangeClosed(1, steps.size() / side)
          .mapToDouble(block -> steps.get(block * side - 1))
          .average()
          .orElse(mean());
    }

    /** Eq. 2.16. */
    double blur() {
      return 1 - removedByBlur / Math.max(mean(), 1e-9);
    }
  }

  private EdgeFeatures() {}

  static void measure(Plane frame, BlindFeatures out) {
    RowDifferences horizontal = rowDifferences(transposed(frame));
    RowDifferences vertical = rowDifferences(frame);
    double detail = (horizontal.mean() + vertical.mean()) / 2;
    out.add("blockiness", borderRatio(horizontal, vertical, BLOCK));
    out.add("blockiness_16", borderRatio(horizontal, vertical, MACROBLOCK));
    out.add("wh", horizontal.atBorders(BLOCK));
    out.add("wv", vertical.atBorders(BLOCK));
    out.add("blur", Math.max(horizontal.blur(), vertical.blur()));
    out.add("id_h", horizontal.mean());
    out.add("id_v", vertical.mean());
    out.add("md_h", horizontal.removedByBlur());
    out.add("md_v", vertical.removedByBlur());
    out.add("flat_share", (horizontal.flatShare() + vertical.flatShare()) / 2);
    out.add(
        "curvature",
        ((horizontal.curvature() + vertical.curvature()) / 2 + FLOOR) / (detail + FLOOR));
    out.add("seam", seam(vertical.steps(), vertical.mean()));
  }

  private static double borderRatio(RowDifferences horizontal, RowDifferences vertical, int side) {
    return (horizontal.atBorders(side) + vertical.atBorders(side) + FLOOR)
        / (horizontal.mean() + vertical.mean() + FLOOR);
  }

  /** How far the worst macroblock-row border stands out, as it does beside a lost slice. */
  private static double seam(List<Double> steps, double mean) {
    double worst = 0;
    for (int at = MACROBLOCK - 1; at + 1 < steps.size(); at += MACROBLOCK) {
      worst = Math.max(worst, steps.get(at) - Math.max(steps.get(at - 1), steps.get(at + 1)));
    }
    return worst / (mean + FLOOR);
  }

  private static RowDifferences rowDifferences(Plane plane) {
    byte[] samples = plane.samples();
    int width = plane.width();
    int last = plane.height() - 1;
    List<Double> steps = new ArrayList<>();
    long removed = 0;
    long flat = 0;
    long curvature = 0;
    for (int y = 0; y < last; y++) {
      int row = y * width;
      int above = Math.max(0, y - 1) * width;
      // Two neighbouring boxes differ only by the sample that enters and the one that leaves.
      int entering = Math.min(last, y + 1 + BLUR_RADIUS) * width;
      int leaving = Math.max(0, y - BLUR_RADIUS) * width;
      int sum = 0;
      for (int x = 0; x < width; x++) {
        int here = samples[row + x] & 0xff;
        int signed = (samples[row + width + x] & 0xff) - here;
        int step = Math.abs(signed);
        sum += step;
        flat += (step - 1) >>> 31;
        curvature += Math.abs(signed - here + (samples[above + x] & 0xff));
        int blurredStep = Math.abs((samples[entering + x] & 0xff) - (samples[leaving + x] & 0xff));
        removed += Math.max(0, BLUR_TAPS * step - blurredStep);
      }
      steps.add((double) sum / width);
    }
    double count = (double) last * width;
    return new RowDifferences(steps, removed / count / BLUR_TAPS, flat / count, curvature / count);
  }

  private static Plane transposed(Plane plane) {
    int width = plane.width();
    int height = plane.height();
    byte[] in = plane.samples();
    byte[] out = new byte[in.length];
    // A band of rows at a time stays in the cache.
    for (int top = 0; top < height; top += 32) {
      int bottom = Math.min(height, top + 32);
      for (int x = 0; x < width; x++) {
        for (int y = top; y < bottom; y++) {
          out[x * height + y] = in[y * width + x];
        }
      }
    }
    return new Plane(out, height, width);
  }
}
