package dev.streamfit.rate.analysis;

import dev.streamfit.rate.x264.Quantiser;

/** Motion vectors in quarter samples, packed into an int so that a search allocates nothing. */
final class MotionVectors {
  private MotionVectors() {}

  static int of(int x, int y) {
    return x << 16 | (y & 0xffff);
  }

  static int x(int vector) {
    return vector >> 16;
  }

  static int y(int vector) {
    return (short) vector;
  }

  static int scaled(int vector, int numerator, int denominator) {
    return of(x(vector) * numerator / denominator, y(vector) * numerator / denominator);
  }

  static int median(int a, int b, int c) {
    return of(middle(x(a), x(b), x(c)), middle(y(a), y(b), y(c)));
  }

  private static int middle(int a, int b, int c) {
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  }

  /** The length of the difference's two Exp-Golomb codes. */
  static int bits(int vector, int predicted) {
    return bits(x(vector) - x(predicted)) + bits(y(vector) - y(predicted));
  }

  private static int bits(int difference) {
    return 2 * Quantiser.log2Floor(2 * Math.abs(difference)) + 1;
  }
}
