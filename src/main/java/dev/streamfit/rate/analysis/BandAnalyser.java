package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Picture;
import dev.streamfit.rate.x264.Quantiser;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Stage one for some rows of a low-latency frame. It makes the decisions that x264 will make,
 * against x264's own reconstruction, and counts what they leave to code.
 */
final class BandAnalyser {
  // The constants are chosen values that stand in for x264's mode decision.

  /** About what an intra macroblock's header costs beyond an inter one's. */
  private static final double INTRA_PENALTY_BITS = 24;

  /** About what sixteen 4×4 prediction modes cost beyond one 16×16 mode. */
  private static final double INTRA_4X4_PENALTY_BITS = 36;

  /** Scales the intra error: x264 predicts from decoded neighbours, and this from the source's. */
  private static final double INTRA_ERROR_FACTOR = 1.45;

  /** Intra coding is not tried where the inter cost is at most this many λ. */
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

  BandAnalyser(int firstRow, int rows, Picture reconstruction, SixTapReference reference) {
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

  void startFrame() {
    for (Decision decision : decisions) {
      decision.skipTried = false;
      decision.searched = false;
    }
    loadedAt = -1;
  }

  /** Fills this band's part of {@code byRow} with the counts at a quantiser. */
  void count(Picture picture, int qp, IntPredicate isIntraColumn, TermCounts[] byRow) {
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
        boolean changes = column > 0 && field.isSkipped(at) != field.isSkipped(at - 1);
        counts.add(BitTerm.SKIP_CHANGES, changes ? 1 : 0);
      }
      byRow[firstRow + row] = counts;
    }
  }

  private boolean skipsEarly(Picture picture, int at, int qp) {
    if (!field.hasSkippedNeighbour(at)) {
      return false;
    }
    Decision decision = decisions[at];
    int vector = field.skipVector(at);
    if (!decision.skipTried || decision.skipVector != vector) {
      load(picture, at);
      transformInter(vector, decision.ifSkipped);
      decision.skipTried = true;
      decision.skipVector = vector;
    }
    boolean skips = decision.ifSkipped.isNegligible(qp);
    if (skips) {
      field.setInter(at, vector, true);
    }
    return skips;
  }

  private void decide(Picture picture, int at, int qp, boolean forcedIntra) {
    Decision decision = decisions[at];
    int lambda = Quantiser.lambda(qp);
    load(picture, at);
    decision.searched = true;
    int interCost = Integer.MAX_VALUE;
    if (!forcedIntra) {
      search.start(reference, field.predicted(at), lambda);
      search.consider(field.vector(field.left(at)));
      search.consider(field.vector(field.above(at)));
      search.consider(field.vector(field.diagonal(at)));
      // Not yet overwritten, so this is the last frame's.
      search.consider(field.vector(at));
      search.consider(0);
      search.refine(MotionSearch.NEAR_STEP_SAMPLES);
      decision.vector = search.vector();
      interCost = search.cost();
    }
    decision.intra = false;
    if (interCost > INTER_ONLY_COST_PER_LAMBDA * lambda) {
      double intraError = INTRA_ERROR_FACTOR * block.predictIntra(picture.luma(), 4, prediction);
      decision.intra = intraError + INTRA_PENALTY_BITS * lambda < interCost;
      decision.errorSavedBy4x4 = decision.intra ? block.intra16x16Error() - (int) intraError : 0;
    }
    if (decision.intra) {
      decision.ifCoded.transformLuma(transform, block.samples(), prediction);
      decision.ifCoded.transformChroma(transform, chroma.samples(), chroma.predictIntra(picture));
    } else {
      transformInter(decision.vector, decision.ifCoded);
    }
  }

  private void countCoded(int at, int qp, TermCounts counts) {
    Decision decision = decisions[at];
    boolean coded = decision.ifCoded.count(qp, decision.intra, counts);
    if (decision.intra) {
      field.setIntra(at);
      counts.add(BitTerm.INTRA_MACROBLOCKS, 1);
      boolean split = decision.errorSavedBy4x4 > INTRA_4X4_PENALTY_BITS * Quantiser.lambda(qp);
      counts.add(BitTerm.INTRA_4X4_MACROBLOCKS, split ? 1 : 0);
    } else if (!coded && decision.vector == field.skipVector(at)) {
      field.setInter(at, decision.vector, true);
      return;
    } else {
      counts.addVector(decision.vector, field.predicted(at), 1);
      counts.add(BitTerm.INTER_MACROBLOCKS, 1);
      field.setInter(at, decision.vector, false);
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
