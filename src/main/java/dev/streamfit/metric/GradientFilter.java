package dev.streamfit.metric;

/** Gradient magnitudes, a row at a time, wherever the operator fits whole. */
public final class GradientFilter {
  public final int width;

  private final GradientOperator operator;
  private final float[] wide;
  private final float[] middle;
  private final float[] right;
  private final float[] horizontal;
  private final float[] vertical;

  /** For grids {@code gridWidth} wide. */
  public GradientFilter(GradientOperator operator, int gridWidth) {
    this.operator = operator;
    width = gridWidth - operator.side() + 1;
    wide = new float[gridWidth];
    middle = new float[width];
    right = new float[width];
    horizontal = new float[width];
    vertical = new float[width];
  }

  /** Monteiro's eq. 2. */
  public void magnitudes(FloatPlane grid, int y, float[] out) {
    filter(grid, y);
    float[] first = horizontal;
    float[] second = vertical;
    for (int x = 0; x < out.length; x++) {
      out[x] = (float) Math.sqrt(first[x] * first[x] + second[x] * second[x]);
    }
  }

  /** Monteiro's eq. 4 and 5: max + min / 4 + shift, spelled without a comparison. */
  public void approximateMagnitudes(FloatPlane grid, int y, float shift, float[] out) {
    filter(grid, y);
    float[] first = horizontal;
    float[] second = vertical;
    for (int x = 0; x < out.length; x++) {
      float one = Math.abs(first[x]);
      float other = Math.abs(second[x]);
      out[x] = 0.625f * (one + other) + 0.375f * Math.abs(one - other) + shift;
    }
  }

  private void filter(FloatPlane grid, int y) {
    float[] top = grid.rows[y];
    float[] next = grid.rows[y + 1];
    if (operator == GradientOperator.ROBERTS) {
      RowMath.subtract(horizontal, top, RowMath.shifted(right, next, 1));
      RowMath.subtract(vertical, RowMath.shifted(right, top, 1), next);
      return;
    }
    float[] bottom = grid.rows[y + 2];
    float outer = operator == GradientOperator.SOBEL ? 1 / 4f : 1 / 3f;
    float centre = operator == GradientOperator.SOBEL ? 1 / 2f : 1 / 3f;
    blend(wide, top, next, bottom, outer, centre);
    RowMath.subtract(horizontal, wide, RowMath.shifted(right, wide, 2));
    RowMath.subtract(wide, top, bottom);
    blend(
        vertical,
        wide,
        RowMath.shifted(middle, wide, 1),
        RowMath.shifted(right, wide, 2),
        outer,
        centre);
  }

  private static void blend(
      float[] out, float[] before, float[] at, float[] after, float outer, float centre) {
    for (int x = 0; x < out.length; x++) {
      out[x] = outer * (before[x] + after[x]) + centre * at[x];
    }
  }
}
