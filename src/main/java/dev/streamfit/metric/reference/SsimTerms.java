package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;
import java.util.stream.IntStream;

/** Maps of SSIM's three terms, under an 11×11 Gaussian window with σ = 1.5. */
final class SsimTerms {
  static final int WINDOW_SIDE = 11;
  // Wang's stabilising constants, for the luminance term and for the other two.
  static final float C1 = (0.01f * 255) * (0.01f * 255);
  static final float C2 = (0.03f * 255) * (0.03f * 255);

  private static final double[] TAPS =
      IntStream.rangeClosed(-5, 5).mapToDouble(x -> Math.exp(-x * x / (2 * 1.5 * 1.5))).toArray();

  final FloatPlane luminance;
  final FloatPlane contrast;
  final FloatPlane structure;

  private final SeparableWindow window;
  private final float[][] squaresX;
  private final float[][] squaresY;
  private final float[][] products;
  private final float[] meanX;
  private final float[] meanY;
  private final float[] varianceX;
  private final float[] varianceY;
  private final float[] covariance;
  private final float[] deviations;

  SsimTerms(int width, int height) {
    int inner = width - WINDOW_SIDE + 1;
    luminance = new FloatPlane(inner, height - WINDOW_SIDE + 1);
    contrast = new FloatPlane(inner, luminance.height);
    structure = new FloatPlane(inner, luminance.height);
    window = window(width);
    squaresX = new float[WINDOW_SIDE][width];
    squaresY = new float[WINDOW_SIDE][width];
    products = new float[WINDOW_SIDE][width];
    meanX = new float[inner];
    meanY = new float[inner];
    varianceX = new float[inner];
    varianceY = new float[inner];
    covariance = new float[inner];
    deviations = new float[inner];
  }

  SsimTerms measure(FloatPlane x, FloatPlane y) {
    for (int row = 0; row < x.height; row++) {
      RowMath.multiply(squaresX[row % WINDOW_SIDE], x.rows[row], x.rows[row]);
      RowMath.multiply(squaresY[row % WINDOW_SIDE], y.rows[row], y.rows[row]);
      RowMath.multiply(products[row % WINDOW_SIDE], x.rows[row], y.rows[row]);
      int top = row - WINDOW_SIDE + 1;
      if (top >= 0) {
        window.smooth(x.rows, top, meanX);
        window.smooth(y.rows, top, meanY);
        window.smooth(squaresX, top, varianceX);
        window.smooth(squaresY, top, varianceY);
        window.smooth(products, top, covariance);
        centre(varianceX, meanX, meanX);
        centre(varianceY, meanY, meanY);
        centre(covariance, meanX, meanY);
        rootOfProduct(deviations, varianceX, varianceY);
        compareMeans(luminance.rows[top], meanX, meanY);
        compareContrasts(contrast.rows[top], deviations, varianceX, varianceY);
        compareStructures(structure.rows[top], covariance, deviations);
      }
    }
    return this;
  }

  static SeparableWindow window(int width) {
    return new SeparableWindow(width, TAPS);
  }

  private static void centre(float[] moment, float[] first, float[] second) {
    for (int x = 0; x < moment.length; x++) {
      moment[x] -= first[x] * second[x];
    }
  }

  private static void rootOfProduct(float[] out, float[] first, float[] second) {
    // Rounding can leave a flat area's variance just below 0. Keeping that sign makes every term
    // exactly 1 for identical pictures.
    for (int x = 0; x < out.length; x++) {
      out[x] =
          (float) Math.sqrt(Math.abs(first[x] * second[x])) + Math.min(0, first[x] + second[x]);
    }
  }

  private static void compareMeans(float[] out, float[] first, float[] second) {
    for (int x = 0; x < out.length; x++) {
      out[x] = (2 * first[x] * second[x] + C1) / (first[x] * first[x] + second[x] * second[x] + C1);
    }
  }

  private static void compareContrasts(
      float[] out, float[] deviations, float[] first, float[] second) {
    for (int x = 0; x < out.length; x++) {
      out[x] = (2 * deviations[x] + C2) / (first[x] + second[x] + C2);
    }
  }

  private static void compareStructures(float[] out, float[] covariance, float[] deviations) {
    for (int x = 0; x < out.length; x++) {
      out[x] = (covariance[x] + C2 / 2) / (deviations[x] + C2 / 2);
    }
  }
}
