package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;

/** Both 8×8 chroma blocks of a macroblock and their prediction, side by side in 16-wide arrays. */
final class ChromaBlock {
  private static final int SIDE = 8;

  private final byte[] samples = new byte[SIDE * Macroblock.SIDE];
  private final byte[] prediction = new byte[SIDE * Macroblock.SIDE];
  private final byte[] edge = new byte[(SIDE + 1) * (SIDE + 1)];
  private int left;
  private int top;

  void load(Picture picture, int column, int row) {
    left = column * SIDE;
    top = row * SIDE;
    interpolate(picture.cb(), 0, samples, 0);
    interpolate(picture.cr(), 0, samples, SIDE);
  }

  byte[] samples() {
    return samples;
  }

  /** The prediction by a luma vector, which in chroma is in eighths (H.264, 8.4.2.2.2). */
  byte[] predictInter(Picture reference, int vector) {
    interpolate(reference.cb(), vector, prediction, 0);
    interpolate(reference.cr(), vector, prediction, SIDE);
    return prediction;
  }

  /** The prediction by the mean of the samples above and to the left. */
  byte[] predictIntra(Picture picture) {
    predictFromNeighbours(picture.cb(), 0);
    predictFromNeighbours(picture.cr(), SIDE);
    return prediction;
  }

  private void predictFromNeighbours(Plane plane, int offset) {
    for (int y = 0; y < SIDE; y++) {
      int beside = Macroblock.clampedSample(plane, left - 1, top + y);
      for (int x = 0; x < SIDE; x++) {
        prediction[y * Macroblock.SIDE + offset + x] =
            (byte) ((beside + Macroblock.clampedSample(plane, left + x, top - 1) + 1) / 2);
      }
    }
  }

  private void interpolate(Plane plane, int vector, byte[] into, int offset) {
    int x0 = left + (MotionVectors.x(vector) >> 3);
    int y0 = top + (MotionVectors.y(vector) >> 3);
    int dx = MotionVectors.x(vector) & 7;
    int dy = MotionVectors.y(vector) & 7;
    boolean inside = x0 >= 0 && y0 >= 0 && x0 + SIDE < plane.width() && y0 + SIDE < plane.height();
    for (int at = 0; !inside && at < edge.length; at++) {
      edge[at] = (byte) Macroblock.clampedSample(plane, x0 + at % (SIDE + 1), y0 + at / (SIDE + 1));
    }
    byte[] from = inside ? plane.samples() : edge;
    int stride = inside ? plane.width() : SIDE + 1;
    int corner = inside ? y0 * stride + x0 : 0;
    PackedSamples.interpolate(from, corner, stride, MotionVectors.of(dx, dy), SIDE, into, offset);
  }
}
