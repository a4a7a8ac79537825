package dev.streamfit.metric.reference;

import static dev.streamfit.metric.reference.SsimTerms.C1;
import static dev.streamfit.metric.reference.SsimTerms.C2;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;

/** The SSIM map. Unlike {@link SsimTerms}, it needs only the variances' sum, and no root. */
final class SsimMap {
  private final FloatPlane map;
  private final SeparableWindow window;

  /** Recent rows of x, y, x² + y² and xy, side by side: one long loop beats four short ones. */
  private final float[][] moments;

  private final float[] smoothed;
  private final float[] line;
  private final float[] meanX;
  private final float[] meanY;
  private final float[] meanSquares;
  private final float[] meanProducts;

  SsimMap(int width, int height) {
    map = new FloatPlane(width - SsimTerms.WINDOW_SIDE + 1, height - SsimTerms.WINDOW_SIDE + 1);
    window = SsimTerms.window(4 * width);
    moments = new float[SsimTerms.WINDOW_SIDE][4 * width];
    smoothed = new float[3 * width + map.width];
    line = new float[width];
    meanX = new float[map.width];
    meanY = new float[map.width];
    meanSquares = new float[map.width];
    meanProducts = new float[map.width];
  }

  FloatPlane measure(FloatPlane x, FloatPlane y) {
    int width = x.width;
    for (int row = 0; row < x.height; row++) {
      float[] slot = moments[row % moments.length];
      System.arraycopy(x.rows[row], 0, slot, 0, width);
      System.arraycopy(y.rows[row], 0, slot, width, width);
      RowMath.multiply(line, x.rows[row], x.rows[row]);
      RowMath.addProduct(line, y.rows[row], y.rows[row]);
      System.arraycopy(line, 0, slot, 2 * width, width);
      RowMath.multiply(line, x.rows[row], y.rows[row]);
      System.arraycopy(line, 0, slot, 3 * width, width);
      int top = row - moments.length + 1;
      if (top >= 0) {
        window.smooth(moments, top, smoothed);
        RowMath.shifted(meanX, smoothed, 0);
        RowMath.shifted(meanY, smoothed, width);
        RowMath.shifted(meanSquares, smoothed, 2 * width);
        RowMath.shifted(meanProducts, smoothed, 3 * width);
        // From here on meanX holds μx² + μy², and the map's row μx·μy.
        RowMath.multiply(map.rows[top], meanX, meanY);
        RowMath.multiply(meanX, meanX, meanX);
        RowMath.addProduct(meanX, meanY, meanY);
        compareStructures(meanY, meanProducts, map.rows[top], meanSquares, meanX);
        compareMeans(map.rows[top], meanX, meanY);
      }
    }
    return map;
  }

  private static void compareStructures(
      float[] out, float[] products, float[] meanXy, float[] squares, float[] meansSquared) {
    for (int x = 0; x < out.length; x++) {
      out[x] = (2 * (products[x] - meanXy[x]) + C2) / (squares[x] - meansSquared[x] + C2);
    }
  }

  private static void compareMeans(float[] meanXy, float[] meansSquared, float[] structures) {
    for (int x = 0; x < structures.length; x++) {
      meanXy[x] = structures[x] * (2 * meanXy[x] + C1) / (meansSquared[x] + C1);
    }
  }
}
