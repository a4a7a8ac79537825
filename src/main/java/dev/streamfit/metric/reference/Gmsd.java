package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.GradientFilter;
import dev.streamfit.metric.GradientOperator;
import dev.streamfit.metric.RowMath;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;

/** Xue's GMSD: the standard deviation of unpooled Prewitt gradient similarities, at half size. */
public final class Gmsd implements FrameMetric {

  /** The constant c of Xue's similarity, for 8-bit samples. */
  private static final float STABILISER = 170;

  private final FloatPlane referenceHalf;
  private final FloatPlane distortedHalf;
  private final GradientFilter gradients;

  public Gmsd(Size size) {
    referenceHalf = new FloatPlane(size.width() / 2, size.height() / 2);
    distortedHalf = new FloatPlane(referenceHalf.width, referenceHalf.height);
    gradients = new GradientFilter(GradientOperator.PREWITT, referenceHalf.width);
  }

  @Override
  public double score(Plane reference, Plane distorted) {
    referenceHalf.loadHalved(reference);
    distortedHalf.loadHalved(distorted);
    float[] one = new float[gradients.width];
    float[] other = new float[gradients.width];
    float[] sums = new float[gradients.width];
    float[] squares = new float[gradients.width];
    int rows = referenceHalf.height - 2;
    for (int y = 0; y < rows; y++) {
      gradients.magnitudes(referenceHalf, y, one);
      gradients.magnitudes(distortedHalf, y, other);
      toLosses(one, other);
      RowMath.addPair(sums, one, one, 0.5f);
      RowMath.addProduct(squares, one, one);
    }
    double count = (double) rows * gradients.width;
    double mean = RowMath.total(sums) / count;
    return Math.sqrt(Math.max(0, RowMath.total(squares) / count - mean * mean));
  }

  /** Computes 1 − similarity, which has the same standard deviation. */
  private static void toLosses(float[] one, float[] other) {
    for (int x = 0; x < one.length; x++) {
      float error = one[x] - other[x];
      one[x] = error * error / (one[x] * one[x] + other[x] * other[x] + STABILISER);
    }
  }
}
