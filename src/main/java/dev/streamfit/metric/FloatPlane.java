package dev.streamfit.metric;

import dev.streamfit.picture.Plane;

/**
 * A picture of floats, with an array for each row. HotSpot vectorises a loop only when it reads and
 * writes all its arrays at one index, which whole rows allow.
 */
public final class FloatPlane {
  public final float[][] rows;
  public final int width;
  public final int height;

  public FloatPlane(int width, int height) {
    this.rows = new float[height][width];
    this.width = width;
    this.height = height;
  }

  /** Takes the samples of a plane of this size. */
  public FloatPlane load(Plane plane) {
    byte[] samples = plane.samples();
    for (int y = 0; y < height; y++) {
      float[] row = rows[y];
      int start = y * width;
      for (int x = 0; x < row.length; x++) {
        row[x] = samples[start + x] & 0xff;
      }
    }
    return this;
  }

  /** Takes the means of the 2×2 blocks of a plane. */
  public FloatPlane loadHalved(Plane plane) {
    for (int y = 0; y < height; y++) {
      Halving.row(plane, y, rows[y]);
    }
    return this;
  }

  /** Takes the means of the 2×2 blocks of a grid. */
  public FloatPlane loadHalved(FloatPlane grid) {
    for (int y = 0; y < height; y++) {
      float[] upper = grid.rows[2 * y];
      float[] lower = grid.rows[2 * y + 1];
      float[] row = rows[y];
      for (int x = 0; x < row.length; x++) {
        row[x] = 0.25f * (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]);
      }
    }
    return this;
  }

  public FloatPlane transposed() {
    FloatPlane turned = new FloatPlane(height, width);
    // A band of rows at a time stays in the cache.
    for (int top = 0; top < height; top += 16) {
      int bottom = Math.min(height, top + 16);
      for (int x = 0; x < width; x++) {
        float[] column = turned.rows[x];
        for (int y = top; y < bottom; y++) {
          column[y] = rows[y][x];
        }
      }
    }
    return turned;
  }

  /**
   * The mean of values near 1. Their distances from 1 are summed, which floats hold exactly enough.
   */
  public double meanSimilarity() {
    float[] losses = new float[width];
    for (float[] row : rows) {
      for (int x = 0; x < losses.length; x++) {
        losses[x] += 1 - row[x];
      }
    }
    return 1 - RowMath.total(losses) / ((double) width * height);
  }

  /** Similarities as a picture: 255 for the same, 0 for nothing in common. */
  public Plane toSimilarityPlane() {
    Plane plane = new Plane(width, height);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        plane.samples()[y * width + x] =
            (byte) Math.round(255 * Math.max(0, Math.min(1, rows[y][x])));
      }
    }
    return plane;
  }
}
