package dev.streamfit.study.calibration;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** A family of quality models, of which coefficients pick one. */
interface ModelFamily {
  String name();

  /** Where a fit starts, and what its ridge penalty pulls towards. */
  double[] initialCoefficients();

  /** The predicted quality of an encode. */
  ToDoubleFunction<Observation> model(double[] coefficients);

  /** Further residuals for a fit to minimise, in quality points. */
  default double[] constraints(double[] coefficients) {
    return new double[0];
  }

  default double[] fit(List<Observation> observations) {
    return QualityModelFitter.fit(this, observations);
  }
}
