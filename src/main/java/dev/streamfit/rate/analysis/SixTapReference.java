package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A reference that interpolates exactly as a decoder does (H.264, 8.4.2.2.1). */
final class SixTapReference implements ReferencePicture {
  /** Samples of repeated edge on each side, for vectors that point outside the picture. */
  private static final int MARGIN = 32;

  /** Blocks stay this far inside the margin, where the six taps have samples to read. */
  private static final int GUARD = 8;

  /** The parts that are interpolated in parallel. */
  private static final int STRIPES = 4;

  /** Clips by table, with negative values in the upper half: several times as fast as comparing. */
  private static final byte[] CLIPPED = new byte[2048];

  static {
    for (int value = 0; value < CLIPPED.length / 2; value++) {
      CLIPPED[value] = (byte) Math.min(255, value);
    }
  }

  private final int width;
  private final int height;
  private final int stride;

  /** Whole samples, then half samples to the right, below, and both. */
  private final byte[][] planes;

  SixTapReference(Size size) {
    width = size.width();
    height = size.height();
    stride = width + 2 * MARGIN;
    planes = new byte[4][stride * (height + 2 * MARGIN)];
  }

  void load(Plane luma) {
    byte[] whole = planes[0];
    int rows = height + 2 * MARGIN;
    for (int y = 0; y < rows; y++) {
      int start = y * stride + MARGIN;
      int sourceRow = Math.max(0, Math.min(height - 1, y - MARGIN));
      System.arraycopy(luma.samples(), sourceRow * width, whole, start, width);
      Arrays.fill(whole, start - MARGIN, start, whole[start]);
      Arrays.fill(whole, start + width, start + width + MARGIN, whole[start + width - 1]);
    }
    // The filter reads two rows above and three below.
    int inner = rows - 5;
    IntStream.range(0, STRIPES)
        .parallel()
        .forEach(at -> interpolate(2 + inner * at / STRIPES, 2 + inner * (at + 1) / STRIPES));
  }

  private void interpolate(int firstRow, int endRow) {
    // Rows as ints, all read at one index, which is the shape of loop that the JIT vectorises.
    int[][] rows = new int[6][stride];
    int[][] shifted = new int[6][stride];
    int[] vertical = new int[stride];
    int[] sums = new int[stride];
    for (int y = firstRow - 5; y < endRow; y++) {
      int[] newest = rows[0];
      System.arraycopy(rows, 1, rows, 0, 5);
      rows[5] = newest;
      widen(planes[0], (y + 3) * stride, newest);
      if (y >= firstRow) {
        filter(rows, vertical);
        narrow(vertical, 5, planes[2], y * stride);
        filter(shift(rows[2], shifted), sums);
        narrow(sums, 5, planes[1], y * stride + 2);
        filter(shift(vertical, shifted), sums);
        narrow(sums, 10, planes[3], y * stride + 2);
      }
    }
  }

  private static void widen(byte[] from, int at, int[] row) {
    for (int x = 0; x < row.length; x++) {
      row[x] = from[at + x] & 0xff;
    }
  }

  private static int[][] shift(int[] row, int[][] shifted) {
    for (int tap = 0; tap < shifted.length; tap++) {
      System.arraycopy(row, tap, shifted[tap], 0, row.length - tap);
    }
    return shifted;
  }

  private static void filter(int[][] taps, int[] sums) {
    int[] a = taps[0];
    int[] b = taps[1];
    int[] c = taps[2];
    int[] d = taps[3];
    int[] e = taps[4];
    int[] f = taps[5];
    for (int x = 0; x < sums.length; x++) {
      sums[x] = a[x] + f[x] - 5 * (b[x] + e[x]) + 20 * (c[x] + d[x]);
    }
  }

  private static void narrow(int[] sums, int shift, byte[] to, int at) {
    int half = 1 << (shift - 1);
    for (int x = 0; x < sums.length; x++) {
      to[at + x] = CLIPPED[((sums[x] + half) >> shift) & (CLIPPED.length - 1)];
    }
  }

  @Override
  public int sad(Macroblock block, int vector, int limit) {
    int x = quarterPosition(block.left(), MotionVectors.x(vector), width);
    int y = quarterPosition(block.top(), MotionVectors.y(vector), height);
    int first = firstHalfSample(x, y);
    int second = secondHalfSample(x, y, first);
    byte[] a = planes[first & 3];
    if (first == second) {
      return PackedSamples.sad(block.samples(), a, first >> 2, stride, limit);
    }
    byte[] b = planes[second & 3];
    long sums = 0;
    for (int word = 0; word < Macroblock.AREA / 8 && PackedSamples.total(sums) < limit; word++) {
      int offset = (word >> 1) * stride + 8 * (word & 1);
      long mean =
          PackedSamples.mean(
              PackedSamples.get(a, (first >> 2) + offset),
              PackedSamples.get(b, (second >> 2) + offset));
      sums += PackedSamples.differences(PackedSamples.get(block.samples(), 8 * word), mean);
    }
    return PackedSamples.total(sums);
  }

  @Override
  public void predict(Macroblock block, int vector, byte[] prediction) {
    int x = quarterPosition(block.left(), MotionVectors.x(vector), width);
    int y = quarterPosition(block.top(), MotionVectors.y(vector), height);
    int first = firstHalfSample(x, y);
    int second = secondHalfSample(x, y, first);
    for (int word = 0; word < Macroblock.AREA / 8; word++) {
      int offset = (word >> 1) * stride + 8 * (word & 1);
      long a = PackedSamples.get(planes[first & 3], (first >> 2) + offset);
      long b = PackedSamples.get(planes[second & 3], (second >> 2) + offset);
      PackedSamples.set(prediction, 8 * word, PackedSamples.mean(a, b));
    }
  }

  /** Where a moved block starts along one axis of the padded planes, in quarter samples. */
  private static int quarterPosition(int start, int quarters, int length) {
    int limit = 4 * (length + 2 * MARGIN - Macroblock.SIDE - GUARD);
    return Math.max(4 * GUARD, Math.min(limit, 4 * (start + MARGIN) + quarters));
  }

  /** A quarter sample is the mean of two half samples; on a diagonal, of the two off the grid. */
  private int firstHalfSample(int x, int y) {
    return (x & y & 1) == 1
        ? halfSample(x >> 1 | 1, ((y + 1) >> 2) * 2)
        : halfSample(x >> 1, y >> 1);
  }

  private int secondHalfSample(int x, int y, int first) {
    if (((x | y) & 1) == 0) {
      return first;
    }
    return (x & y & 1) == 1
        ? halfSample(((x + 1) >> 2) * 2, y >> 1 | 1)
        : halfSample((x + 1) >> 1, (y + 1) >> 1);
  }

  /** The offset of a half-sample position, with its plane in the two low bits. */
  private int halfSample(int x, int y) {
    return ((y >> 1) * stride + (x >> 1)) << 2 | (y & 1) << 1 | (x & 1);
  }
}
