package dev.streamfit.study.calibration;

import java.util.function.ToDoubleFunction;

/** A family of quality models, of which coefficients pick one. */
interface ModelFamily {
  String name();

  /** Where a fit starts, and what it is gently held to. */
  double[] initialCoefficients();

  /** The predicted quality of an encode. */
  ToDoubleFunction<Observation> model(double[] coefficients);

  /** Further errors for a fit to make small, in quality points. */
  default double[] constraints(double[] coefficients) {
    return new double[0];
  }
}
