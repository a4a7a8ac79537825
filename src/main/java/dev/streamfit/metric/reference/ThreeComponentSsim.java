package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.GradientFilter;
import dev.streamfit.metric.GradientOperator;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;

/** Li and Bovik's 3-SSIM: a weighted mean of SSIM over edges, texture and smooth areas. */
public final class ThreeComponentSsim implements FrameMetric {
  private static final int EDGE = 0;
  private static final int TEXTURE = 1;
  private static final int SMOOTH = 2;
  private static final double[] WEIGHTS = {0.5, 0.25, 0.25};

  // Shares of the reference's strongest gradient.
  private static final float EDGE_THRESHOLD = 0.12f;
  private static final float SMOOTH_THRESHOLD = 0.06f;

  /** The SSIM map's origin, in the coordinates of the gradient planes. */
  private static final int INSET = SsimTerms.WINDOW_SIDE / 2 - 1;

  private final Ssim ssim;
  private final GradientFilter gradients;
  private final FloatPlane referenceGradients;
  private final FloatPlane distortedGradients;

  public ThreeComponentSsim(Size size) {
    ssim = new Ssim(size);
    gradients = new GradientFilter(GradientOperator.SOBEL, ssim.scaledReference.width);
    referenceGradients = new FloatPlane(gradients.width, ssim.scaledReference.height - 2);
    distortedGradients = new FloatPlane(referenceGradients.width, referenceGradients.height);
  }

  @Override
  public double score(Plane reference, Plane distorted) {
    FloatPlane map = ssim.map(reference, distorted);
    float strongest = 0;
    for (int y = 0; y < referenceGradients.height; y++) {
      gradients.magnitudes(ssim.scaledReference, y, referenceGradients.rows[y]);
      gradients.magnitudes(ssim.scaledDistorted, y, distortedGradients.rows[y]);
      for (float gradient : referenceGradients.rows[y]) {
        strongest = Math.max(strongest, gradient);
      }
    }
    double[] sums = new double[WEIGHTS.length];
    int[] counts = new int[WEIGHTS.length];
    for (int y = 0; y < map.height; y++) {
      float[] ofReference = referenceGradients.rows[y + INSET];
      float[] ofDistorted = distortedGradients.rows[y + INSET];
      for (int x = 0; x < map.width; x++) {
        int region = region(ofReference[x + INSET], ofDistorted[x + INSET], strongest);
        sums[region] += map.rows[y][x];
        counts[region]++;
      }
    }
    double index = 0;
    double weight = 0;
    for (int region = 0; region < WEIGHTS.length; region++) {
      if (counts[region] > 0) {
        index += WEIGHTS[region] * sums[region] / counts[region];
        weight += WEIGHTS[region];
      }
    }
    return index / weight;
  }

  private static int region(float reference, float distorted, float strongest) {
    if (Math.max(reference, distorted) > EDGE_THRESHOLD * strongest) {
      return EDGE;
    }
    return reference < SMOOTH_THRESHOLD * strongest ? SMOOTH : TEXTURE;
  }
}
