package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.picture.Plane;

/** Where two pictures differ: 255 for the same, 0 for nothing in common, less a narrow border. */
public final class QualityMaps {
  private QualityMaps() {}

  /** SSIM at full size. */
  public static Plane ssim(Plane reference, Plane distorted) {
    return new SsimMap(reference.width(), reference.height())
        .measure(grid(reference), grid(distorted))
        .toSimilarityPlane();
  }

  /** A gradient similarity at full size, with the sliding window whatever its own pooling. */
  public static Plane gradient(Plane reference, Plane distorted, GradientVariant recipe) {
    GradientVariant smooth =
        new GradientVariant(
            recipe.operator(),
            recipe.shifted(),
            GradientVariant.Pooling.GAUSSIAN,
            recipe.scaling(),
            recipe.stabilisation());
    return new GradientMap(reference.width(), reference.height(), smooth)
        .measure(grid(reference), grid(distorted))
        .toSimilarityPlane();
  }

  private static FloatPlane grid(Plane plane) {
    return new FloatPlane(plane.width(), plane.height()).load(plane);
  }
}
