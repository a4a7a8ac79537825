package dev.streamfit.metric;

/** Arithmetic on whole rows, in loops short enough to be vectorised. The output sets the length. */
public final class RowMath {
  private RowMath() {}

  public static void scale(float[] out, float[] in, float factor) {
    for (int x = 0; x < out.length; x++) {
      out[x] = factor * in[x];
    }
  }

  public static void addPair(float[] out, float[] first, float[] second, float factor) {
    for (int x = 0; x < out.length; x++) {
      out[x] += factor * (first[x] + second[x]);
    }
  }

  public static void subtract(float[] out, float[] first, float[] second) {
    for (int x = 0; x < out.length; x++) {
      out[x] = first[x] - second[x];
    }
  }

  public static void multiply(float[] out, float[] first, float[] second) {
    for (int x = 0; x < out.length; x++) {
      out[x] = first[x] * second[x];
    }
  }

  public static void addProduct(float[] out, float[] first, float[] second) {
    for (int x = 0; x < out.length; x++) {
      out[x] += first[x] * second[x];
    }
  }

  /** Fills {@code out} from {@code start} on, since a load at an offset would not be vectorised. */
  public static float[] shifted(float[] out, float[] in, int start) {
    System.arraycopy(in, start, out, 0, out.length);
    return out;
  }

  public static double total(float[] row) {
    double total = 0;
    for (float value : row) {
      total += value;
    }
    return total;
  }
}
