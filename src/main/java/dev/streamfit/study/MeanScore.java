package dev.streamfit.study;

import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A mean and half its 95% interval: Zhang's eq. 3.17 to 3.19. Each is NaN if there are too few
 * values.
 */
record MeanScore(int count, double mean, double halfInterval) {
  /** Leaves out the values that are NaN. */
  static MeanScore of(DoubleStream values) {
    double[] known = values.filter(value -> !Double.isNaN(value)).toArray();
    double half =
        known.length < 2
            ? Double.NaN
            : Agreement.Z_95 * Math.sqrt(StatUtils.variance(known) / known.length);
    return new MeanScore(known.length, StatUtils.mean(known), half);
  }
}
