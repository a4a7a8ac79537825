package dev.streamfit.rate.analysis;

/**
 * H.264's integer transforms of a prediction's error. Results are magnitudes, scaled as if the
 * transform were orthonormal, so that one quantiser step fits every position.
 */
final class IntegerTransform {
  /** Results are in eighths, to keep their precision as shorts. */
  static final int ONE = 8;

  private static final int[] ZIGZAG_4 = {0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15};

  // From the squared norms of the rows of the standard's matrices, in fixed point.
  private static final int[] SCALE_4 = scales(new double[] {4, 10, 4, 10});
  private static final int[] SCALE_8 =
      scales(new double[] {8, 578 / 64.0, 5, 578 / 64.0, 8, 578 / 64.0, 5, 578 / 64.0});
  private static final int SCALE_BITS = 12;

  private final int[] work = new int[64];

  private static int[] scales(double[] squaredNorms) {
    int side = squaredNorms.length;
    int[] scales = new int[side * side];
    for (int at = 0; at < scales.length; at++) {
      double norm = Math.sqrt(squaredNorms[at / side] * squaredNorms[at % side]);
      scales[at] = (int) Math.round((ONE << SCALE_BITS) / norm);
    }
    return scales;
  }

  /** Transforms the 4×4 block at {@code at} into zigzag order. Returns the largest magnitude. */
  int transform4x4(byte[] samples, byte[] prediction, int at, short[] into, int intoAt) {
    int[] w = work;
    for (int row = 0; row < 4; row++) {
      int i = at + row * Macroblock.SIDE;
      int a = (samples[i] & 0xff) - (prediction[i] & 0xff);
      int b = (samples[i + 1] & 0xff) - (prediction[i + 1] & 0xff);
      int c = (samples[i + 2] & 0xff) - (prediction[i + 2] & 0xff);
      int d = (samples[i + 3] & 0xff) - (prediction[i + 3] & 0xff);
      butterfly4(a, b, c, d, 4 * row, 1);
    }
    for (int column = 0; column < 4; column++) {
      butterfly4(w[column], w[column + 4], w[column + 8], w[column + 12], column, 4);
    }
    int largest = 0;
    for (int rank = 0; rank < 16; rank++) {
      int position = ZIGZAG_4[rank];
      int magnitude = (Math.abs(w[position]) * SCALE_4[position]) >> SCALE_BITS;
      into[intoAt + rank] = (short) magnitude;
      largest = Math.max(largest, magnitude);
    }
    return largest;
  }

  /** The signed sum of the errors in the last 4×4 block. */
  int lastDc() {
    return work[0];
  }

  private void butterfly4(int a, int b, int c, int d, int at, int step) {
    work[at] = a + b + c + d;
    work[at + step] = 2 * (a - d) + b - c;
    work[at + 2 * step] = a - b - c + d;
    work[at + 3 * step] = a - d - 2 * (b - c);
  }

  /** Transforms the four 8×8 blocks of a macroblock, each into 64 magnitudes in raster order. */
  void transform8x8(byte[] samples, byte[] prediction, short[] into) {
    for (int block = 0; block < 4; block++) {
      int corner = (block >> 1) * 8 * Macroblock.SIDE + (block & 1) * 8;
      for (int at = 0; at < 64; at++) {
        int i = corner + (at >> 3) * Macroblock.SIDE + (at & 7);
        work[at] = (samples[i] & 0xff) - (prediction[i] & 0xff);
      }
      for (int line = 0; line < 16; line++) {
        butterfly8(line < 8 ? 8 * line : line - 8, line < 8 ? 1 : 8);
      }
      for (int at = 0; at < 64; at++) {
        into[64 * block + at] = (short) ((Math.abs(work[at]) * SCALE_8[at]) >> SCALE_BITS);
      }
    }
  }

  private void butterfly8(int at, int step) {
    int[] w = work;
    int sum0 = w[at] + w[at + 7 * step];
    int sum1 = w[at + step] + w[at + 6 * step];
    int sum2 = w[at + 2 * step] + w[at + 5 * step];
    int sum3 = w[at + 3 * step] + w[at + 4 * step];
    int odd0 = w[at] - w[at + 7 * step];
    int odd1 = w[at + step] - w[at + 6 * step];
    int odd2 = w[at + 2 * step] - w[at + 5 * step];
    int odd3 = w[at + 3 * step] - w[at + 4 * step];
    // The rows of the standard's matrix, which is in eighths.
    w[at] = sum0 + sum1 + sum2 + sum3;
    w[at + step] = (12 * odd0 + 10 * odd1 + 6 * odd2 + 3 * odd3) >> 3;
    w[at + 2 * step] = sum0 - sum3 + ((sum1 - sum2) >> 1);
    w[at + 3 * step] = (10 * odd0 - 3 * odd1 - 12 * odd2 - 6 * odd3) >> 3;
    w[at + 4 * step] = sum0 - sum1 - sum2 + sum3;
    w[at + 5 * step] = (6 * odd0 - 12 * odd1 + 3 * odd2 + 10 * odd3) >> 3;
    w[at + 6 * step] = ((sum0 - sum3) >> 1) - sum1 + sum2;
    w[at + 7 * step] = (3 * odd0 - 6 * odd1 + 10 * odd2 - 12 * odd3) >> 3;
  }
}
