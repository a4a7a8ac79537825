package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;

/**
 * Picks the macroblocks to analyse, more of them where the picture changes, so that a blinking
 * cursor is not missed. Each pick carries the number of macroblocks that it stands for.
 */
final class BlockSampler {
  /** Keeps still areas in the sample, which the count of intra bits needs. */
  private static final double EVEN_SHARE = 0.35;

  /** Receives one pick. */
  interface Visitor {
    void visit(int column, int row, double weight);
  }

  private BlockSampler() {}

  /** Visits about {@code count} macroblocks, or all if there are no more. */
  static void sample(Plane previous, Plane current, int count, Visitor visitor) {
    int columns = Macroblock.covering(current.width());
    int total = columns * Macroblock.covering(current.height());
    float[] changes = new float[total];
    double sum = 0;
    for (int at = 0; at < total && count < total; at++) {
      changes[at] =
          (float)
              Math.sqrt(
                  change(
                      previous,
                      current,
                      at % columns * Macroblock.SIDE,
                      at / columns * Macroblock.SIDE));
      sum += changes[at];
    }
    double progress = 0.5;
    for (int at = 0; at < total; at++) {
      double share =
          sum == 0 ? 1.0 / total : EVEN_SHARE / total + (1 - EVEN_SHARE) * changes[at] / sum;
      double chance = Math.min(1, count * share);
      progress += chance;
      if (progress >= 1) {
        progress -= 1;
        visitor.visit(at % columns, at / columns, 1 / chance);
      }
    }
  }

  private static int change(Plane previous, Plane current, int left, int top) {
    if (current.width() < Macroblock.SIDE) {
      return 0;
    }
    long sums = 0;
    for (int row = 1; row < Macroblock.SIDE; row += 4) {
      int at =
          Math.min(current.height() - 1, top + row) * current.width()
              + Math.min(current.width() - Macroblock.SIDE, left);
      sums +=
          PackedSamples.differences(
              PackedSamples.get(previous.samples(), at), PackedSamples.get(current.samples(), at));
      sums +=
          PackedSamples.differences(
              PackedSamples.get(previous.samples(), at + 8),
              PackedSamples.get(current.samples(), at + 8));
    }
    return PackedSamples.total(sums);
  }
}
