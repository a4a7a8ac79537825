package dev.streamfit.metric;

/** Gradient magnitudes, a row at a time, where the operator lies inside the plane. */
public final class GradientFilter {
  public final int width;

  private final GradientOperator operator;
  private final float[] wide;
  private final float[] middle;
  private final float[] right;
  private final float[] horizontal;
  private final float[] vertical;

  /** A filter for planes of one width. */
  public GradientFilter(GradientOperator operator, int planeWidth) {
    this.operator = operator;
    width = planeWidth - operator.side() + 1;
    wide = new float[planeWidth];
    middle = new float[width];
    right = new float[width];
    horizontal = new float[width];
    vertical = new float[width];
  }

  /** √(horizontal² + vertical²): Monteiro's eq. 2. */
  public void magnitudes(FloatPlane plane, int y, float[] out) {
    filter(plane, y);
    float[] first = horizontal;
    float[] second = vertical;
    for (int x = 0; x < out.length; x++) {
      out[x] = (float) Math.sqrt(first[x] * first[x] + second[x] * second[x]);
    }
  }

  /** Monteiro's eq. 4 and 5: max + min / 4 + shift, spelled without a comparison. */
  public void approximateMagnitudes(FloatPlane plane, int y, float shift, float[] out) {
    filter(plane, y);
    float[] first = horizontal;
    float[] second = vertical;
    for (int x = 0; x < out.length; x++) {
      float one = Math.abs(first[x]);
      float other = Math.abs(second[x]);
      out[x] = 0.625f * (one + other) + 0.375f * Math.abs(one - other) + shift;
    }
  }

  private void filter(FloatPlane plane, int y) {
    float[] top = plane.rows[y];
    float[] next = plane.rows[y + 1];
    if (operator == GradientOperator.ROBERTS) {
      RowMath.subtract(horizontal, top, RowMath.shifted(right, next, 1));
      RowMath.subtract(vertical, RowMath.shifted(right, top, 1), next);
      return;
    }
    float[] bottom = plane.rows[y + 2];
    float outer = operator == GradientOperator.SOBEL ? 1 / 4f : 1 / 3f;
    float centre = operator == GradientOperator.SOBEL ? 1 / 2f : 1 / 3f;
    blend(wide, top, next, bottom, outer, centre);
    RowMath.subtract(horizontal, wide, RowMath.shifted(right, wide, 2));
    RowMath.subtract(wide, top, bottom);
    RowMath.shifted(middle, wide, 1);
    blend(vertical, wide, middle, RowMath.shifted(right, wide, 2), outer, centre);
  }

  private static void blend(
      float[] out, float[] before, float[] at, float[] after, float outer, float centre) {
    for (int x = 0; x < out.length; x++) {
      out[x] = outer * (before[x] + after[x]) + centre * at[x];
    }
  }
}
