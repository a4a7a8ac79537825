package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;

/**
 * Picks the macroblocks to analyse, more of them where the picture changes, so that a blinking
 * cursor is not missed. Each pick carries the number of macroblocks that it stands for.
 */
final class BlockSampler {
  /** Chosen: the share of picks spread evenly, since still areas count towards intra bits. */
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
      changes[at] = (float) Math.sqrt(change(previous, current, at % columns, at / columns));
      sum += changes[at];
    }
    // Systematic sampling: a pick each time the summed chances pass a whole number.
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

  /** The sum of absolute differences over every fourth line of a macroblock. */
  private static int change(Plane previous, Plane current, int column, int row) {
    if (current.width() < Macroblock.SIDE) {
      return 0;
    }
    int left = Math.min(current.width() - Macroblock.SIDE, column * Macroblock.SIDE);
    long sums = 0;
    for (int line = 1; line < Macroblock.SIDE; line += 4) {
      int at =
          Math.min(current.height() - 1, row * Macroblock.SIDE + line) * current.width() + left;
      sums += PackedSamples.lineDifferences(previous.samples(), at, current.samples(), at);
    }
    return PackedSamples.total(sums);
  }
}
