package dev.streamfit.rate.analysis;

import java.util.Arrays;

/** The vectors of some rows of macroblocks, and the predictions from them (H.264, 8.4.1). */
final class MotionField {
  private enum BlockType {
    INTRA,
    INTER,
    SKIPPED
  }

  private final int columns;
  private final boolean atTop;
  private final int[] vectors;
  private final BlockType[] types;

  /** Unless {@code atTop}, the unknown row above the first is taken to move as the first does. */
  MotionField(int columns, int rows, boolean atTop) {
    this.columns = columns;
    this.atTop = atTop;
    vectors = new int[columns * rows];
    types = new BlockType[columns * rows];
    Arrays.fill(types, BlockType.INTRA);
  }

  void setIntra(int at) {
    vectors[at] = 0;
    types[at] = BlockType.INTRA;
  }

  void setInter(int at, int vector, boolean skipped) {
    vectors[at] = vector;
    types[at] = skipped ? BlockType.SKIPPED : BlockType.INTER;
  }

  /** The vector at an index, or zero where there is no macroblock. */
  int vector(int at) {
    return at < 0 || at >= vectors.length ? 0 : vectors[at];
  }

  int left(int at) {
    return at % columns == 0 ? -1 : at - 1;
  }

  int above(int at) {
    return at - columns;
  }

  /** Above and to the right or, in the last column, to the left. */
  int diagonal(int at) {
    if (at < columns || columns == 1) {
      return -1;
    }
    return at - columns + (at % columns == columns - 1 ? -1 : 1);
  }

  boolean isSkipped(int at) {
    return at >= 0 && types[at] == BlockType.SKIPPED;
  }

  boolean hasSkippedNeighbour(int at) {
    return isSkipped(left(at))
        || isSkipped(above(at))
        || isSkipped(diagonal(at))
        || (left(at) >= 0 && isSkipped(above(at) - 1));
  }

  private boolean isInter(int at) {
    return at >= 0 && types[at] != BlockType.INTRA;
  }

  int predicted(int at) {
    int a = left(at);
    int b = above(at);
    int c = diagonal(at);
    if ((isInter(a) ? 1 : 0) + (isInter(b) ? 1 : 0) + (isInter(c) ? 1 : 0) == 1) {
      return vector(a) | vector(b) | vector(c);
    }
    return MotionVectors.median(vector(a), vector(b), vector(c));
  }

  /** The vector that a skipped macroblock gets. */
  int skipVector(int at) {
    int a = left(at);
    int b = above(at);
    boolean still =
        a < 0
            || (b < 0 && atTop)
            || (isInter(a) && vector(a) == 0)
            || (isInter(b) && vector(b) == 0);
    return still ? 0 : predicted(at);
  }
}
