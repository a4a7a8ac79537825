package dev.streamfit.metric;

import dev.streamfit.picture.Plane;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Sums a plane's columns over some rows, eight at a time in the 16-bit lanes of two longs. */
public final class ColumnSums {
  /** More rows than this would overflow a lane. */
  static final int MAX_ROWS = 256;

  static final long EVEN_BYTES = 0x00ff00ff00ff00ffL;

  private final long[] row;
  private final long[] even;
  private final long[] odd;
  private final int[] prefixSums;

  public ColumnSums(int width) {
    row = new long[width / Long.BYTES];
    even = new long[row.length];
    odd = new long[row.length];
    prefixSums = new int[width + 1];
  }

  /** For each x from 0 to the width, the sum of all columns before it. The array is reused. */
  public int[] prefixSums(Plane plane, int[] rows) {
    Arrays.fill(even, 0);
    Arrays.fill(odd, 0);
    for (int y : rows) {
      ByteBuffer bytes = ByteBuffer.wrap(plane.samples(), y * plane.width(), plane.width());
      bytes.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(row);
      add(even, odd, row);
    }
    int total = 0;
    for (int at = 0; at < row.length; at++) {
      for (int lane = 0; lane < 4; lane++) {
        total += (char) (even[at] >>> (16 * lane));
        prefixSums[8 * at + 2 * lane + 1] = total;
        total += (char) (odd[at] >>> (16 * lane));
        prefixSums[8 * at + 2 * lane + 2] = total;
      }
    }
    for (int x = Long.BYTES * row.length; x < plane.width(); x++) {
      for (int y : rows) {
        total += plane.at(x, y);
      }
      prefixSums[x + 1] = total;
    }
    return prefixSums;
  }

  private static void add(long[] even, long[] odd, long[] row) {
    for (int at = 0; at < row.length; at++) {
      even[at] += row[at] & EVEN_BYTES;
      odd[at] += (row[at] >>> 8) & EVEN_BYTES;
    }
  }
}
