package dev.streamfit.metric.reference;

import dev.streamfit.picture.Size;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The exponents that weight the scales of a multi-scale index, from Wang, Simoncelli and Bovik. */
final class ScaleExponents {
  private static final int COUNT = 5;

  private static final double[] EXPONENTS = {0.0448, 0.2856, 0.3001, 0.2363, 0.1333};

  private ScaleExponents() {}

  /**
   * The exponents from full size down: 0 before {@code first}, and none for scales whose short side
   * is under {@code minSide}. The scales that remain share the weight of those that do not fit.
   */
  static double[] of(Size size, int first, int minSide) {
    int count = 1;
    while (count < COUNT && size.shortSide() >> count >= minSide) {
      count++;
    }
    int start = Math.min(first, count - 1);
    double gain =
        StatUtils.sum(EXPONENTS, first, COUNT - first)
            / StatUtils.sum(EXPONENTS, start, count - start);
    return IntStream.range(0, count)
        .mapToDouble(scale -> scale < start ? 0 : gain * EXPONENTS[scale])
        .toArray();
  }
}
