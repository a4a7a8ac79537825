package dev.streamfit.rate.x264;

/** H.264's quantiser scale for an orthonormal transform, with x264's rounding and λ. */
public final class Quantiser {
  /** The coarsest QP that a macroblock can have. */
  public static final int MAX_QP = 51;

  /** The quantiser step doubles every so many QPs. */
  public static final int QPS_PER_DOUBLING = 6;

  /** What x264's default dead zone adds to an inter coefficient, in steps, before rounding down. */
  public static final float INTER_ROUNDING = 11f / 64;

  public static final float INTRA_ROUNDING = 21f / 64;

  /** The QP at which x264's λ is 1. It grows in proportion to the step. */
  private static final int UNIT_LAMBDA_QP = 12;

  /** The steps of QP 0 to 5. */
  private static final float[] FIRST_STEPS = {0.625f, 0.6875f, 0.8125f, 0.875f, 1, 1.125f};

  private static final int[] CHROMA_FROM_30 = {
    29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39
  };

  private Quantiser() {}

  public static float step(int qp) {
    return FIRST_STEPS[qp % QPS_PER_DOUBLING] * (1 << (qp / QPS_PER_DOUBLING));
  }

  /** Table 8-15 of H.264. */
  public static int chromaQp(int lumaQp) {
    return lumaQp < 30 ? lumaQp : CHROMA_FROM_30[lumaQp - 30];
  }

  /** λ of Zhang's Eq. 4.7, C = D + λ·R: the absolute error D that one bit of motion has to save. */
  public static int lambda(int qp) {
    return Math.max(1, Math.round(step(qp) / step(UNIT_LAMBDA_QP)));
  }

  /** The inverse of {@link #lambda}, unrounded. */
  public static double qpForLambda(double lambda) {
    return UNIT_LAMBDA_QP + QPS_PER_DOUBLING * log2(lambda);
  }

  /** ⌊log₂ value⌋, and 0 for 0. */
  public static int log2Floor(int value) {
    return 31 - Integer.numberOfLeadingZeros(value | 1);
  }

  public static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
