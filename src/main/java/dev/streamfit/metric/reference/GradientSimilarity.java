package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.List;

/** Fast SSIM and SG-Sim: the weighted product of a gradient map's means over a pyramid. */
public final class GradientSimilarity implements FrameMetric {
  private record Level(
      FloatPlane reference, FloatPlane distorted, GradientMap map, double exponent) {}

  private final List<Level> levels = new ArrayList<>();
  private final boolean fromFullSize;

  public GradientSimilarity(Size size, GradientVariant variant) {
    double[] exponents =
        switch (variant.scaling()) {
          case FULL_SIZE -> new double[] {1};
          case FOUR_SCALES -> ScaleExponents.of(size, 1, GradientMap.MIN_SIDE);
          case FIVE_SCALES -> ScaleExponents.of(size, 0, GradientMap.MIN_SIDE);
        };
    fromFullSize = exponents[0] > 0;
    for (int scale = fromFullSize ? 0 : 1; scale < exponents.length; scale++) {
      int width = size.width() >> scale;
      int height = size.height() >> scale;
      GradientMap map = new GradientMap(width, height, variant, variant.pooling());
      FloatPlane reference = new FloatPlane(width, height);
      levels.add(new Level(reference, new FloatPlane(width, height), map, exponents[scale]));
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
