package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;

/** A reference that interpolates bilinearly, on demand: quick where few blocks are looked at. */
final class BilinearReference implements ReferencePicture {
  private final Plane plane;
  private final byte[] scratch = new byte[Macroblock.AREA];

  BilinearReference(Plane plane) {
    this.plane = plane;
  }

  @Override
  public int sad(Macroblock block, int vector, int limit) {
    int x = block.left() + (MotionVectors.x(vector) >> 2);
    int y = block.top() + (MotionVectors.y(vector) >> 2);
    if (((MotionVectors.x(vector) | MotionVectors.y(vector)) & 3) == 0 && isInside(x, y)) {
      return PackedSamples.sad(
          block.samples(), plane.samples(), y * plane.width() + x, plane.width(), limit);
    }
    predict(block, vector, scratch);
    return PackedSamples.sad(block.samples(), scratch, 0, Macroblock.SIDE, limit);
  }

  @Override
  public void predict(Macroblock block, int vector, byte[] prediction) {
    int x = block.left() + (MotionVectors.x(vector) >> 2);
    int y = block.top() + (MotionVectors.y(vector) >> 2);
    if (!isInside(x, y)) {
      Macroblock.copy(plane, x, y, prediction);
      return;
    }
    int eighths =
        MotionVectors.of(2 * (MotionVectors.x(vector) & 3), 2 * (MotionVectors.y(vector) & 3));
    for (int column = 0; column < Macroblock.SIDE; column += 8) {
      int at = y * plane.width() + x + column;
      PackedSamples.interpolate(
          plane.samples(), at, plane.width(), eighths, Macroblock.SIDE, prediction, column);
    }
  }

  private boolean isInside(int x, int y) {
    return x >= 0
        && y >= 0
        && x + Macroblock.SIDE < plane.width()
        && y + Macroblock.SIDE < plane.height();
  }
}
