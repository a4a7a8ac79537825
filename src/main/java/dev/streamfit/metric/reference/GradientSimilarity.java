package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.List;

/** The weighted product of a gradient map's means over the scales of a pyramid of 2×2 means. */
final class GradientSimilarity implements FrameMetric {
  private record Level(
      FloatPlane reference, FloatPlane distorted, GradientMap map, double exponent) {}

  private final List<Level> levels = new ArrayList<>();
  private final boolean fromFullSize;

  GradientSimilarity(Size size, GradientVariant recipe) {
    double[] exponents =
        switch (recipe.scaling()) {
          case FULL_SIZE -> new double[] {1};
          case FOUR_SCALES -> ScaleExponents.of(size, 1, GradientMap.MIN_SIDE);
          case FIVE_SCALES -> ScaleExponents.of(size, 0, GradientMap.MIN_SIDE);
        };
    fromFullSize = exponents[0] > 0;
    for (int scale = fromFullSize ? 0 : 1; scale < exponents.length; scale++) {
      int width = size.width() >> scale;
      int height = size.height() >> scale;
      levels.add(
          new Level(
              new FloatPlane(width, height),
              new FloatPlane(width, height),
              new GradientMap(width, height, recipe),
              exponents[scale]));
    }
  }

  @Override
  public double score(Plane reference, Plane distorted) {
    double index = 1;
    Level above = null;
    for (Level level : levels) {
      if (above != null) {
        level.reference().loadHalved(above.reference());
        level.distorted().loadHalved(above.distorted());
      } else if (fromFullSize) {
        level.reference().load(reference);
        level.distorted().load(distorted);
      } else {
        level.reference().loadHalved(reference);
        level.distorted().loadHalved(distorted);
      }
      double mean = level.map().measure(level.reference(), level.distorted()).meanSimilarity();
      index *= Math.pow(Math.max(0, mean), level.exponent());
      above = level;
    }
    return index;
  }
}
