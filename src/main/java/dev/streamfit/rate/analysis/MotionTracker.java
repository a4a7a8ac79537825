package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;

/**
 * Finds motion for scattered macroblocks, which have no searched neighbours to start from. It
 * starts from what it last found in the same part of the picture, and from the latest finds
 * anywhere.
 */
final class MotionTracker {
  static final int LAMBDA = 6;

  private static final int CELLS = 8;
  private static final int RECENT = 3;
  private static final int SWEEPS_PER_FRAME = 3;
  private static final int SWEEP_SAMPLES = 64;

  private static final int NEGLIGIBLE_ERROR = Macroblock.AREA;

  /** A mean error of 8 a sample marks a search that may have failed. */
  private static final int SUSPECT_ERROR = 8 * Macroblock.AREA;

  private final Macroblock block;
  private final MotionSearch search;
  private final int[] byCell = new int[CELLS * CELLS];
  private final int[] recent = new int[RECENT];
  private int sweepsLeft;
  private int suspects;

  MotionTracker(Macroblock block) {
    this.block = block;
    search = new MotionSearch(block);
  }

  void startFrame() {
    sweepsLeft = SWEEPS_PER_FRAME;
    suspects = 0;
  }

  /** The latest vector found. */
  int vector() {
    return recent[0];
  }

  /** The error that the latest vector leaves. */
  int error() {
    return search.error();
  }

  /** Searches for the block as it is now loaded from {@code picture}, and returns the vector. */
  int find(Plane picture, ReferencePicture reference, int predicted, int firstStepSamples) {
    int cell =
        block.top() * CELLS / picture.height() * CELLS + block.left() * CELLS / picture.width();
    search.start(reference, predicted, LAMBDA);
    search.consider(byCell[cell]);
    search.consider(0);
    for (int vector : recent) {
      search.consider(vector);
    }
    if (search.error() > NEGLIGIBLE_ERROR) {
      search.refine(firstStepSamples);
    }
    // Sweeps are dear, so they go to every fourth suspect; a good one helps all blocks after it.
    if (search.error() > SUSPECT_ERROR && suspects++ % 4 == 0 && sweepsLeft-- > 0) {
      search.sweep(SWEEP_SAMPLES);
      search.refine(1);
    }
    int found = search.vector();
    byCell[cell] = found;
    int rank = 0;
    while (rank < RECENT - 1 && recent[rank] != found) {
      rank++;
    }
    System.arraycopy(recent, 0, recent, 1, rank);
    recent[0] = found;
    return found;
  }
}
