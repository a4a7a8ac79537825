package dev.streamfit.qoe;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The forms of MDVQM that a profile can hold. */
public enum ModelKind {
  /** The thesis's, on SA and TA. */
  MDVQM,
  /** On the ρ analysis. */
  MDVQM_RHO;

  List<String> coefficientNames() {
    return this == MDVQM ? Mdvqm.COEFFICIENTS : RhoMdvqm.COEFFICIENTS;
  }

  /** Where a fit starts. */
  public double[] startingCoefficients() {
    return (this == MDVQM ? Profile.load("thesis").coefficients() : RhoMdvqm.STARTING_COEFFICIENTS)
        .stream().mapToDouble(value -> value).toArray();
  }

  /** The model with these coefficients, in the order of {@link #coefficientNames}. */
  public QualityModel with(double[] coefficients, Combination combination) {
    Map<String, Double> named = new HashMap<>();
    for (int index = 0; index < coefficientNames().size(); index++) {
      named.put(coefficientNames().get(index), coefficients[index]);
    }
    return this == MDVQM ? new Mdvqm(named, combination) : new RhoMdvqm(named, combination);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
