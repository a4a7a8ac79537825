package dev.streamfit.metric;

import dev.streamfit.picture.Plane;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * A plane of floats, with an array for each row. HotSpot vectorises a loop only when it reads and
 * writes all its arrays at one index, which whole rows allow.
 */
public final class FloatPlane {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  public final float[][] rows;
  public final int width;
  public final int height;

  public FloatPlane(int width, int height) {
    this.rows = new float[height][width];
    this.width = width;
    this.height = height;
  }

  public static FloatPlane of(Plane plane) {
    return new FloatPlane(plane.width(), plane.height()).load(plane);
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
      halveRow(plane.samples(), 2 * y * plane.width(), plane.width(), rows[y]);
    }
    return this;
  }

  /** Computes four means at a time, in the 16-bit lanes of a long. */
  private static void halveRow(byte[] samples, int upper, int stride, float[] means) {
    int lower = upper + stride;
    int whole = means.length & ~3;
    for (int x = 0; x < whole; x += 4) {
      long sums = pairSums(samples, upper + 2 * x) + pairSums(samples, lower + 2 * x);
      means[x] = 0.25f * (char) sums;
      means[x + 1] = 0.25f * (char) (sums >>> 16);
      means[x + 2] = 0.25f * (char) (sums >>> 32);
      means[x + 3] = 0.25f * (char) (sums >>> 48);
    }
    for (int x = whole; x < means.length; x++) {
      int above = (samples[upper + 2 * x] & 0xff) + (samples[upper + 2 * x + 1] & 0xff);
      int below = (samples[lower + 2 * x] & 0xff) + (samples[lower + 2 * x + 1] & 0xff);
      means[x] = 0.25f * (above + below);
    }
  }

  private static long pairSums(byte[] samples, int at) {
    long eight = (long) LONGS.get(samples, at);
    return (eight & ColumnSums.EVEN_BYTES) + ((eight >>> 8) & ColumnSums.EVEN_BYTES);
  }

  /** Takes the means of the 2×2 blocks of another float plane. */
  public FloatPlane loadHalved(FloatPlane source) {
    for (int y = 0; y < height; y++) {
      float[] upper = source.rows[2 * y];
      float[] lower = source.rows[2 * y + 1];
      float[] row = rows[y];
      for (int x = 0; x < row.length; x++) {
        row[x] = 0.25f * (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]);
      }
    }
    return this;
  }

  public FloatPlane transposed() {
    FloatPlane transposed = new FloatPlane(height, width);
    // A band of rows at a time stays in the cache.
    for (int top = 0; top < height; top += 16) {
      int bottom = Math.min(height, top + 16);
      for (int x = 0; x < width; x++) {
        float[] column = transposed.rows[x];
        for (int y = top; y < bottom; y++) {
          column[y] = rows[y][x];
        }
      }
    }
    return transposed;
  }

  /** The mean of values near 1. Summing their distances from 1 keeps float precision. */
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
