package dev.streamfit.rate.x264;

/** H.264's quantiser scale, for coefficients of an orthonormal transform. */
public final class Quantiser {
  /** The coarsest that a macroblock can have. */
  public static final int MAX_QP = 51;

  /** x264 rounds up from 11/64 of a step short of the next level, or 21/64 in intra blocks. */
  public static final float INTER_ROUNDING = 11f / 64;

  public static final float INTRA_ROUNDING = 21f / 64;

  private static final float[] FIRST_STEPS = {0.625f, 0.6875f, 0.8125f, 0.875f, 1, 1.125f};
  private static final int[] CHROMA_FROM_30 = {
    29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39
  };

  private Quantiser() {}

  public static float step(int qp) {
    return FIRST_STEPS[qp % 6] * (1 << (qp / 6));
  }

  /** Table 8-15 of H.264. */
  public static int chromaQp(int lumaQp) {
    return lumaQp < 30 ? lumaQp : CHROMA_FROM_30[lumaQp - 30];
  }

  /** λ of Eq. 4.7: the absolute error that one bit of motion has to save. */
  public static int lambda(int qp) {
    return Math.max(1, Math.round(step(qp) / 2.5f));
  }

  /** 0 for 0. */
  public static int log2Floor(int value) {
    return 31 - Integer.numberOfLeadingZeros(value | 1);
  }

  public static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
