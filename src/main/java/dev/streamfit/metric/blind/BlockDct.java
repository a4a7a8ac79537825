package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;

/** The coefficients of one block's orthonormal DCT that the packet-loss detector reads. */
final class BlockDct {
  private final int side;
  private final float[][] basis;

  /** For each row of the block, its three lowest horizontal frequencies. */
  private final float[][] rowCoefficients;

  BlockDct(int side) {
    this.side = side;
    basis = new float[side][side];
    rowCoefficients = new float[3][side];
    for (int frequency = 0; frequency < side; frequency++) {
      for (int at = 0; at < side; at++) {
        basis[frequency][at] =
            (float)
                (Math.sqrt((frequency == 0 ? 1.0 : 2.0) / side)
                    * Math.cos(Math.PI * (at + 0.5) * frequency / side));
      }
    }
  }

  BlockDct load(FloatPlane grid, int left, int top) {
    float[] first = basis[1];
    float[] second = basis[2];
    for (int y = 0; y < side; y++) {
      float[] row = grid.rows[top + y];
      float flat = 0;
      float slope = 0;
      float bend = 0;
      for (int x = 0; x < side; x++) {
        float value = row[left + x];
        flat += value;
        slope += value * first[x];
        bend += value * second[x];
      }
      rowCoefficients[0][y] = flat * basis[0][0];
      rowCoefficients[1][y] = slope;
      rowCoefficients[2][y] = bend;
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
    for (int down = 1; down < side; down++) {
      sum += Math.abs(coefficient(0, down));
    }
    return sum;
  }

  private double coefficient(int across, int down) {
    float sum = 0;
    for (int y = 0; y < side; y++) {
      sum += rowCoefficients[across][y] * basis[down][y];
    }
    return sum;
  }
}
