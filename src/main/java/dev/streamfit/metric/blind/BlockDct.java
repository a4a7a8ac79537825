package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;

/** The coefficients of one block's orthonormal DCT that the packet-loss detector reads. */
final class BlockDct {
  private final int side;
  private final float[][] basis;

  /** For each row of the block, its three lowest horizontal frequencies. */
  private final float[][] rowCoefficients;

  /** The top left corner of the block that is loaded. */
  int left;

  int top;

  BlockDct(int side) {
    this.side = side;
    basis = new float[side][side];
    rowCoefficients = new float[3][side];
    for (int frequency = 0; frequency < side; frequency++) {
      double norm = Math.sqrt((frequency == 0 ? 1.0 : 2.0) / side);
      for (int at = 0; at < side; at++) {
        basis[frequency][at] = (float) (norm * Math.cos(Math.PI * (at + 0.5) * frequency / side));
      }
    }
  }

  BlockDct load(FloatPlane plane, int left, int top) {
    this.left = left;
    this.top = top;
    float[] first = basis[1];
    float[] second = basis[2];
    for (int y = 0; y < side; y++) {
      float[] row = plane.rows[top + y];
      float zeroth = 0;
      float firstSum = 0;
      float secondSum = 0;
      for (int x = 0; x < side; x++) {
        float value = row[left + x];
        zeroth += value;
        firstSum += value * first[x];
        secondSum += value * second[x];
      }
      rowCoefficients[0][y] = zeroth * basis[0][0];
      rowCoefficients[1][y] = firstSum;
      rowCoefficients[2][y] = secondSum;
    }
    return this;
  }

  double dc() {
    return coefficient(0, 0);
  }

  /** The sum of the magnitudes of the first five AC coefficients in zigzag order. */
  double firstFiveAc() {
    return Math.abs(coefficient(1, 0))
        + Math.abs(coefficient(0, 1))
        + Math.abs(coefficient(0, 2))
        + Math.abs(coefficient(1, 1))
        + Math.abs(coefficient(2, 0));
  }

  /** The sum of the magnitudes of the purely vertical frequencies. */
  double verticalAc() {
    double sum = 0;
    for (int vertical = 1; vertical < side; vertical++) {
      sum += Math.abs(coefficient(0, vertical));
    }
    return sum;
  }

  private double coefficient(int horizontal, int vertical) {
    float sum = 0;
    for (int y = 0; y < side; y++) {
      sum += rowCoefficients[horizontal][y] * basis[vertical][y];
    }
    return sum;
  }
}
