package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Picture;
import dev.streamfit.rate.x264.Quantiser;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Stage one for some rows of a low-latency frame. It makes the decisions that x264 will make,
 * against x264's own reconstruction, and counts what they leave to code.
 */
public final class BandAnalyser {
  /** About what an intra macroblock's modes cost beyond an inter one's header. */
  private static final double INTRA_PENALTY_BITS = 24;

  private static final double INTRA_4X4_PENALTY_BITS = 36;
  private static final double INTRA_ERROR_FACTOR = 1.45;

  /** x264 does not try intra coding where the inter prediction is this good, per unit of λ. */
  private static final int INTER_ONLY_COST_PER_LAMBDA = 48;

  /** What was found for one macroblock, kept so that further quantisers are cheap to try. */
  private static final class Decision {
    final Residual ifSkipped = new Residual();
    final Residual ifCoded = new Residual();
    boolean skipTried;
    int skipVector;
    boolean searched;
    boolean intra;
    int errorSavedBy4x4;
    int vector;
  }

  private final int columns;
  private final int firstRow;
  private final int rows;
  private final SixTapReference reference;
  private final Picture reconstruction;
  private final Decision[] decisions;
  private final MotionField field;
  private final Macroblock block = new Macroblock();
  private final ChromaBlock chroma = new ChromaBlock();
  private final IntegerTransform transform = new IntegerTransform();
  private final MotionSearch search;
  private final byte[] prediction = new byte[Macroblock.AREA];
  private int loadedAt = -1;

  /**
   * Analyses {@code rows} rows from {@code firstRow}, against pictures that the caller keeps
   * current.
   */
  public BandAnalyser(int firstRow, int rows, Picture reconstruction, SixTapReference reference) {
    this.columns = Macroblock.covering(reconstruction.size().width());
    this.firstRow = firstRow;
    this.rows = rows;
    this.reference = reference;
    this.reconstruction = reconstruction;
    decisions = new Decision[columns * rows];
    Arrays.setAll(decisions, at -> new Decision());
    field = new MotionField(columns, rows, firstRow == 0);
    search = new MotionSearch(block);
  }

  public void startFrame() {
    for (Decision found : decisions) {
      found.skipTried = false;
      found.searched = false;
    }
    loadedAt = -1;
  }

  /** Fills this band's part of {@code byRow} with the counts at a quantiser. */
  public void count(Picture picture, int qp, IntPredicate isIntraColumn, TermCounts[] byRow) {
    for (int row = 0; row < rows; row++) {
      TermCounts counts = new TermCounts();
      for (int column = 0; column < columns; column++) {
        int at = row * columns + column;
        boolean forcedIntra = isIntraColumn.test(column);
        if (forcedIntra || !skipsEarly(picture, at, qp)) {
          if (!decisions[at].searched) {
            decide(picture, at, qp, forcedIntra);
          }
          countCoded(at, qp, counts);
        }
        counts.add(
            BitTerm.SKIP_CHANGES,
            column > 0 && field.isSkipped(at) != field.isSkipped(at - 1) ? 1 : 0);
      }
      byRow[firstRow + row] = counts;
    }
  }

  private boolean skipsEarly(Picture picture, int at, int qp) {
    if (!field.hasSkippedNeighbour(at)) {
      return false;
    }
    Decision found = decisions[at];
    int vector = field.skipVector(at);
    if (!found.skipTried || found.skipVector != vector) {
      load(picture, at);
      transformInter(vector, found.ifSkipped);
      found.skipTried = true;
      found.skipVector = vector;
    }
    boolean skips = found.ifSkipped.isNegligible(qp);
    if (skips) {
      field.setInter(at, vector, true);
    }
    return skips;
  }

  private void decide(Picture picture, int at, int qp, boolean forcedIntra) {
    Decision found = decisions[at];
    int lambda = Quantiser.lambda(qp);
    load(picture, at);
    found.searched = true;
    int interCost = Integer.MAX_VALUE;
    if (!forcedIntra) {
      search.start(reference, field.predicted(at), lambda);
      search.consider(field.vector(field.left(at)));
      search.consider(field.vector(field.above(at)));
      search.consider(field.vector(field.diagonal(at)));
      // Not yet overwritten, so this is the last frame's.
      search.consider(field.vector(at));
      search.consider(0);
      search.refine(2);
      found.vector = search.vector();
      interCost = search.cost();
    }
    found.intra = false;
    if (interCost > INTER_ONLY_COST_PER_LAMBDA * lambda) {
      // Source samples are better neighbours than the decoded ones that x264 has to use.
      double splitError = INTRA_ERROR_FACTOR * block.predictIntra(picture.luma(), 4, prediction);
      found.intra = splitError + INTRA_PENALTY_BITS * lambda < interCost;
      found.errorSavedBy4x4 = found.intra ? block.intra16x16Error() - (int) splitError : 0;
    }
    if (found.intra) {
      found.ifCoded.transformLuma(transform, block.samples(), prediction);
      found.ifCoded.transformChroma(transform, chroma.samples(), chroma.predictIntra(picture));
    } else {
      transformInter(found.vector, found.ifCoded);
    }
  }

  private void countCoded(int at, int qp, TermCounts counts) {
    Decision found = decisions[at];
    boolean coded = found.ifCoded.count(qp, found.intra, counts);
    if (found.intra) {
      field.setIntra(at);
      counts.add(BitTerm.INTRA_MACROBLOCKS, 1);
      counts.add(
          BitTerm.INTRA_4X4_MACROBLOCKS,
          found.errorSavedBy4x4 > INTRA_4X4_PENALTY_BITS * Quantiser.lambda(qp) ? 1 : 0);
    } else if (!coded && found.vector == field.skipVector(at)) {
      field.setInter(at, found.vector, true);
      return;
    } else {
      counts.addVector(found.vector, field.predicted(at), 1);
      counts.add(BitTerm.INTER_MACROBLOCKS, 1);
      field.setInter(at, found.vector, false);
    }

    counts.add(coded ? BitTerm.NON_ZERO_MACROBLOCKS : BitTerm.ZERO_MACROBLOCKS, 1);
  }

  private void load(Picture picture, int at) {
    if (loadedAt != at) {
      block.load(picture.luma(), at % columns, firstRow + at / columns);
      chroma.load(picture, at % columns, firstRow + at / columns);
      loadedAt = at;
    }
  }

  private void transformInter(int vector, Residual into) {
    reference.predict(block, vector, prediction);
    into.transformLuma(transform, block.samples(), prediction);
    into.transformChroma(transform, chroma.samples(), chroma.predictInter(reconstruction, vector));
  }
}
