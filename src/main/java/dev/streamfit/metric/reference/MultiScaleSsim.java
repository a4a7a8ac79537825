package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.List;

/** MS-SSIM as libvmaf computes it: each term is averaged by itself, on a 9/7 wavelet pyramid. */
public final class MultiScaleSsim implements FrameMetric {
  /** The Cohen-Daubechies-Feauveau low-pass filter, from its centre outwards. */
  private static final float[] LOW_PASS = {0.602914f, 0.266846f, -0.078201f, -0.016828f, 0.026727f};

  private static final int FILTER_RADIUS = LOW_PASS.length - 1;

  private record Level(
      FloatPlane reference, FloatPlane distorted, SsimTerms terms, double exponent) {}

  private final List<Level> levels = new ArrayList<>();

  public MultiScaleSsim(Size size) {
    int width = size.width();
    int height = size.height();
    for (double exponent : ScaleExponents.of(size, 0, SsimTerms.WINDOW_SIDE)) {
      FloatPlane reference = new FloatPlane(width, height);
      FloatPlane distorted = new FloatPlane(width, height);
      levels.add(new Level(reference, distorted, new SsimTerms(width, height), exponent));
      width = (width + 1) / 2;
      height = (height + 1) / 2;
    }
  }

  @Override
  public double score(Plane reference, Plane distorted) {
    levels.get(0).reference().load(reference);
    levels.get(0).distorted().load(distorted);
    double index = 1;
    for (int scale = 0; scale < levels.size(); scale++) {
      Level level = levels.get(scale);
      SsimTerms terms = level.terms().measure(level.reference(), level.distorted());
      double similarity = terms.contrast.meanSimilarity() * terms.structure.meanSimilarity();
      if (scale + 1 < levels.size()) {
        decimate(level.reference(), levels.get(scale + 1).reference());
        decimate(level.distorted(), levels.get(scale + 1).distorted());
      } else {
        similarity *= terms.luminance.meanSimilarity();
      }
      index *= Math.pow(Math.max(0, similarity), level.exponent());
    }
    return index;
  }

  private static void decimate(FloatPlane from, FloatPlane into) {
    float[] column = new float[from.width];
    float[] padded = new float[from.width + 2 * FILTER_RADIUS];
    for (int y = 0; y < into.height; y++) {
      RowMath.scale(column, from.rows[2 * y], LOW_PASS[0]);
      for (int tap = 1; tap <= FILTER_RADIUS; tap++) {
        float[] above = from.rows[Ssim.mirrored(2 * y - tap, from.height)];
        float[] below = from.rows[Ssim.mirrored(2 * y + tap, from.height)];
        RowMath.addPair(column, above, below, LOW_PASS[tap]);
      }
      System.arraycopy(column, 0, padded, FILTER_RADIUS, column.length);
      for (int tap = 0; tap < FILTER_RADIUS; tap++) {
        padded[FILTER_RADIUS - 1 - tap] = column[tap];
        padded[FILTER_RADIUS + column.length + tap] = column[column.length - 1 - tap];
      }
      for (int x = 0; x < into.width; x++) {
        int centre = FILTER_RADIUS + 2 * x;
        float sum = LOW_PASS[0] * padded[centre];
        for (int tap = 1; tap <= FILTER_RADIUS; tap++) {
          sum += LOW_PASS[tap] * (padded[centre - tap] + padded[centre + tap]);
        }
        into.rows[y][x] = sum;
      }
    }
  }
}
