package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.reference.GradientVariant.Pooling;
import dev.streamfit.picture.Plane;

/** Maps of local similarity, from 0 to 255 for identical, without a narrow border. */
public final class QualityMaps {
  private QualityMaps() {}

  /** SSIM at full size. */
  public static Plane ssim(Plane reference, Plane distorted) {
    return new SsimMap(reference.width(), reference.height())
        .measure(FloatPlane.of(reference), FloatPlane.of(distorted))
        .toSimilarityPlane();
  }

  /** A gradient similarity at full size, with the sliding window whatever its own pooling. */
  public static Plane gradient(Plane reference, Plane distorted, GradientVariant variant) {
    return new GradientMap(reference.width(), reference.height(), variant, Pooling.GAUSSIAN)
        .measure(FloatPlane.of(reference), FloatPlane.of(distorted))
        .toSimilarityPlane();
  }
}
