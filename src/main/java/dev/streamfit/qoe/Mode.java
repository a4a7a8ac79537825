package dev.streamfit.qoe;

import java.util.Locale;

/** What is given up to meet a rate, beside a coarser QP. */
public enum Mode {
  /** Nothing else. */
  SNR,
  /** Frames. */
  TEMPORAL,
  /** Picture size. */
  SPATIAL,
  /** Both. */
  SPATIOTEMPORAL;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
