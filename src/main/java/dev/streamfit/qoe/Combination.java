package dev.streamfit.qoe;

/** Zhang's four ways to join the temporal and spatial factors into STCF (Eq. 3.42 to 3.45). */
public enum Combination {
  PRODUCT,
  SQRT,
  MAX,
  MIN;

  /** STCF. Where only one dimension is reduced, its own factor stands alone (Eq. 3.28 and 3.34). */
  double join(Mode mode, double temporal, double spatial) {
    if (mode != Mode.SPATIOTEMPORAL) {
      return temporal * spatial;
    }
    return switch (this) {
      case PRODUCT -> temporal * spatial;
      case SQRT -> Math.sqrt(temporal * spatial);
      case MAX -> Math.max(temporal, spatial);
      case MIN -> Math.min(temporal, spatial);
    };
  }
}
