package dev.streamfit.rate.model;

import java.util.Locale;

/** The ways to predict a frame's bits, and so to hold a rate. */
public enum RateModel {
  /** Texture bits θ(1 − ρ), and each kind of header bit. */
  RHO,
  /** He and Mitra's original: all bits in proportion to 1 − ρ. */
  RHO_NO_HEADER,
  /** Kwon's: header bits from the motion vectors themselves (Zhang's Eq. 4.9). */
  RHO_MV,
  /** x264's own rate control, as a baseline. */
  X264;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
