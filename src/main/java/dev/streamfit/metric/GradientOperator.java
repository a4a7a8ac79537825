package dev.streamfit.metric;

/** The filters that find gradients. Each is scaled so that a step of n levels gives n. */
public enum GradientOperator {
  ROBERTS,
  PREWITT,
  SOBEL;

  public int side() {
    return this == ROBERTS ? 2 : 3;
  }
}
