package dev.streamfit.rate.model;

/** The ways to predict a frame's bits, and so to hold a rate. */
public enum RateModel {
  /** Texture bits θ(1 − ρ), and each kind of header bit. */
  RHO("rho"),
  /** He and Mitra's original: all bits in proportion to 1 − ρ. */
  RHO_NO_HEADER("rho-no-header"),
  /** Kwon's: header bits from the motion vectors themselves (Zhang's Eq. 4.9). */
  RHO_MV("rho-mv"),
  /** x264's own rate control, as a baseline. */
  X264("x264");

  private final String label;

  RateModel(String label) {
    this.label = label;
  }

  @Override
  public String toString() {
    return label;
  }
}
