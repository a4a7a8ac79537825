package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;

/** One 16×16 block of luma, with its neighbours for intra prediction. Reused for each block. */
final class Macroblock {
  static final int SIDE = 16;
  static final int AREA = SIDE * SIDE;

  private static final int BORDERED = SIDE + 1;

  private final byte[] samples = new byte[AREA];
  private final int[] bordered = new int[BORDERED * BORDERED];
  private final byte[] scratch = new byte[AREA];
  private int left;
  private int top;

  /** How many macroblocks cover a length. */
  static int covering(int pixels) {
    return (pixels + SIDE - 1) / SIDE;
  }

  /** Copies 16×16 samples, repeating the plane's edges where the area leaves it. */
  static void copy(Plane plane, int left, int top, byte[] into) {
    for (int row = 0; row < SIDE; row++) {
      int start = Math.max(0, Math.min(plane.height() - 1, top + row)) * plane.width();
      if (left >= 0 && left + SIDE <= plane.width()) {
        PackedSamples.set(into, row * SIDE, PackedSamples.get(plane.samples(), start + left));
        PackedSamples.set(
            into, row * SIDE + 8, PackedSamples.get(plane.samples(), start + left + 8));
        continue;
      }
      for (int x = 0; x < SIDE; x++) {
        into[row * SIDE + x] =
            plane.samples()[start + Math.max(0, Math.min(plane.width() - 1, left + x))];
      }
    }
  }

  static int clampedSample(Plane plane, int x, int y) {
    return plane.at(
        Math.max(0, Math.min(plane.width() - 1, x)), Math.max(0, Math.min(plane.height() - 1, y)));
  }

  void load(Plane plane, int column, int row) {
    left = column * SIDE;
    top = row * SIDE;
    copy(plane, left, top, samples);
  }

  byte[] samples() {
    return samples;
  }

  int left() {
    return left;
  }

  int top() {
    return top;
  }

  /** The sum of squared differences from the mean. */
  int energy() {
    int sum = 0;
    int squares = 0;
    for (byte sample : samples) {
      sum += sample & 0xff;
      squares += (sample & 0xff) * (sample & 0xff);
    }
    return (int) (squares - (long) sum * sum / AREA);
  }

  /**
   * Predicts each block of {@code side} samples from its neighbours in {@code plane}, by the best
   * of the vertical, horizontal and DC modes. Returns the sum of absolute errors.
   */
  int predictIntra(Plane plane, int side, byte[] prediction) {
    for (int i = 0; i < SIDE; i++) {
      bordered[i + 1] = clampedSample(plane, left + i, top - 1);
      bordered[(i + 1) * BORDERED] = clampedSample(plane, left - 1, top + i);
      for (int x = 0; x < SIDE; x++) {
        bordered[(i + 1) * BORDERED + x + 1] = samples[i * SIDE + x] & 0xff;
      }
    }
    int error = 0;
    for (int y = 0; y < SIDE; y += side) {
      for (int x = 0; x < SIDE; x += side) {
        error += predictBlock(x, y, side, prediction);
      }
    }
    return error;
  }

  /** The error that one prediction for the whole block leaves. Call {@link #predictIntra} first. */
  int intra16x16Error() {
    return predictBlock(0, 0, SIDE, scratch);
  }

  private int predictBlock(int x0, int y0, int side, byte[] prediction) {
    int corner = y0 * BORDERED + x0;
    int sum = side;
    for (int i = 1; i <= side; i++) {
      sum += bordered[corner + i] + bordered[corner + i * BORDERED];
    }
    int mean = sum / (2 * side);
    int dc = 0;
    int vertical = 0;
    int horizontal = 0;
    for (int y = 1; y <= side; y++) {
      int start = corner + y * BORDERED;
      for (int x = 1; x <= side; x++) {
        int sample = bordered[start + x];
        dc += Math.abs(sample - mean);
        vertical += Math.abs(sample - bordered[corner + x]);
        horizontal += Math.abs(sample - bordered[start]);
      }
    }
    int best = Math.min(dc, Math.min(vertical, horizontal));
    for (int y = 0; y < side; y++) {
      for (int x = 0; x < side; x++) {
        int from = best == vertical ? corner + x + 1 : corner + (y + 1) * BORDERED;
        prediction[(y0 + y) * SIDE + x0 + x] = (byte) (best == dc ? mean : bordered[from]);
      }
    }
    return best;
  }
}
