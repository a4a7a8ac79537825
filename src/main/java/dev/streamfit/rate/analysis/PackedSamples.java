package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Arithmetic on eight samples at once, packed in a long. */
public final class PackedSamples {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final long EVEN_BYTES = 0x00ff00ff00ff00ffL;
  private static final long EACH_SHORT = 0x0001000100010001L;

  private PackedSamples() {}

  static long get(byte[] samples, int at) {
    return (long) LONGS.get(samples, at);
  }

  static void set(byte[] samples, int at, long eight) {
    LONGS.set(samples, at, eight);
  }

  /**
   * The sum of absolute differences between a 16×16 block and an area of a plane. It may stop at
   * {@code limit}.
   */
  public static int sad(byte[] block, byte[] plane, int at, int stride, int limit) {
    long sums = 0;
    for (int row = 0; row < Macroblock.SIDE && total(sums) < limit; row += 2) {
      sums += lineDifferences(block, Macroblock.SIDE * row, plane, at + row * stride);
      sums += lineDifferences(block, Macroblock.SIDE * (row + 1), plane, at + (row + 1) * stride);
    }
    return total(sums);
  }

  /** The absolute differences of two lines of 16 samples, added into four shorts. */
  static long lineDifferences(byte[] a, int atA, byte[] b, int atB) {
    return differences(get(a, atA), get(b, atB)) + differences(get(a, atA + 8), get(b, atB + 8));
  }

  /** The absolute differences, added in pairs into four shorts. */
  static long differences(long a, long b) {
    long wrapped = ((a | HIGH_BITS) - (b & ~HIGH_BITS)) ^ ((a ^ ~b) & HIGH_BITS);
    long negative = (((~a & b) | (~(a ^ b) & wrapped)) & HIGH_BITS) >>> 7;
    return pairSums((wrapped ^ (negative * 0xff)) + negative);
  }

  /** Neighbouring samples added into four shorts. */
  static long pairSums(long eight) {
    return (eight & EVEN_BYTES) + ((eight >>> 8) & EVEN_BYTES);
  }

  /** The sum of four shorts, which must fit in one. */
  static int total(long fourShorts) {
    return (int) ((fourShorts * EACH_SHORT) >>> 48);
  }

  /** The means, rounded up as H.264 rounds them. */
  static long mean(long a, long b) {
    return (a | b) - (((a ^ b) >>> 1) & ~HIGH_BITS);
  }

  /**
   * Interpolates a strip eight samples wide, bilinearly, from {@code at} into a macroblock.
   *
   * @param eighths a vector that moves the strip right and down, by less than a sample
   */
  static void interpolate(
      byte[] samples, int at, int stride, int eighths, int rows, byte[] into, int column) {
    if (eighths == 0) {
      for (int row = 0; row < rows; row++) {
        set(into, Macroblock.SIDE * row + column, get(samples, at + row * stride));
      }
      return;
    }
    int x = MotionVectors.x(eighths);
    int y = MotionVectors.y(eighths);
    // Each row is blended across once, and serves as the bottom and then as the top.
    long evenAbove = 0;
    long oddAbove = 0;
    for (int row = -1; row < rows; row++) {
      int start = at + (row + 1) * stride;
      long right = get(samples, start + 1);
      long between = right & EVEN_BYTES;
      long even = (get(samples, start) & EVEN_BYTES) * (8 - x) + between * x;
      long odd = between * (8 - x) + ((right >>> 8) & EVEN_BYTES) * x;
      if (row >= 0) {
        long blended = blend(evenAbove, even, y) | blend(oddAbove, odd, y) << 8;
        set(into, Macroblock.SIDE * row + column, blended);
      }
      evenAbove = even;
      oddAbove = odd;
    }
  }

  private static long blend(long top, long bottom, int y) {
    return ((top * (8 - y) + bottom * y + 32 * EACH_SHORT) >>> 6) & EVEN_BYTES;
  }

  /** Each 2×2 square's mean. An odd last row or column is left out. */
  public static void halve(Plane from, Plane to) {
    byte[] in = from.samples();
    byte[] out = to.samples();
    for (int y = 0; y < to.height(); y++) {
      int top = 2 * y * from.width();
      int bottom = top + from.width();
      int x = 0;
      for (; x + 8 <= to.width(); x += 8) {
        long left = squareMeans(get(in, top + 2 * x), get(in, bottom + 2 * x));
        long right = squareMeans(get(in, top + 2 * x + 8), get(in, bottom + 2 * x + 8));
        set(out, y * to.width() + x, left | right << 32);
      }
      for (; x < to.width(); x++) {
        int upper = from.at(2 * x, 2 * y) + from.at(2 * x + 1, 2 * y);
        int lower = from.at(2 * x, 2 * y + 1) + from.at(2 * x + 1, 2 * y + 1);
        out[y * to.width() + x] = (byte) ((upper + lower + 2) >> 2);
      }
    }
  }

  private static long squareMeans(long top, long bottom) {
    long means = ((pairSums(top) + pairSums(bottom) + 2 * EACH_SHORT) >>> 2) & EVEN_BYTES;
    means = (means | means >>> 8) & 0x0000ffff0000ffffL;
    return (means | means >>> 16) & 0xffffffffL;
  }
}
