package dev.streamfit.metric.reference;

import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;

/** Scores one luma plane against another. It keeps buffers, so one thread at a time uses it. */
public interface FrameMetric {
  /** The shortest side that every metric can score. */
  int MIN_SIDE = 16;

  double score(Plane reference, Plane distorted);

  /** Fast SSIM, or one of Monteiro's shifted gradient similarities. */
  static FrameMetric gradientSimilarity(Size size, GradientVariant variant) {
    return new GradientSimilarity(size, variant);
  }
}
