package dev.streamfit.qoe;

import java.util.List;

/** The forms of MDVQM that a profile can hold. */
public enum ModelKind {
  /** The thesis's, on SA and TA. */
  MDVQM("mdvqm"),
  /** On the ρ analysis. */
  MDVQM_RHO("mdvqm-rho");

  private final String label;

  ModelKind(String label) {
    this.label = label;
  }

  public List<String> coefficientNames() {
    return this == MDVQM ? Mdvqm.COEFFICIENTS : RhoMdvqm.COEFFICIENTS;
  }

  /** Where a fit starts. */
  public double[] startingCoefficients() {
    return (this == MDVQM ? Profile.load("thesis").coefficients() : RhoMdvqm.STARTING_COEFFICIENTS)
        .stream().mapToDouble(value -> value).toArray();
  }

  public QualityModel with(double[] coefficients, Combination combination) {
    return this == MDVQM
        ? new Mdvqm(coefficients, combination)
        : new RhoMdvqm(coefficients, combination);
  }

  @Override
  public String toString() {
    return label;
  }
}
