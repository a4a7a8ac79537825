package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Stage one for low-latency frames. It analyses all of a small picture, and evenly spread bands of
 * a large one. Every other row of macroblocks is taken to be like an analysed row near it.
 */
public final class FrameAnalyser {
  /** Chosen to keep up with live video; more would predict large pictures better. */
  private static final int MAX_MACROBLOCKS = 1200;

  /** Chosen: a band's top row lacks neighbours to predict from, but taller bands mean fewer. */
  private static final int BAND_ROWS = 3;

  private final int columns;
  private final int[] analysedRows;
  private final Picture reconstruction;
  private final SixTapReference reference;
  private final List<BandAnalyser> bands = new ArrayList<>();

  /** Predicts from {@code reconstruction}, which the caller keeps up to date. */
  public FrameAnalyser(Picture reconstruction) {
    this.reconstruction = reconstruction;
    Size size = reconstruction.size();
    reference = new SixTapReference(size);
    columns = Macroblock.covering(size.width());
    int rows = Macroblock.covering(size.height());
    analysedRows = new int[rows];
    boolean whole = columns * rows <= MAX_MACROBLOCKS || rows < BAND_ROWS;
    int bandRows = whole ? rows : BAND_ROWS;
    int stripes = Math.max(1, Math.min(rows / bandRows, MAX_MACROBLOCKS / (columns * bandRows)));
    for (int stripe = 0; stripe < stripes; stripe++) {
      int top = rows * stripe / stripes;
      int end = rows * (stripe + 1) / stripes;
      int first = (top + end - bandRows) / 2;
      bands.add(new BandAnalyser(first, bandRows, reconstruction, reference));
      for (int row = top; row < end; row++) {
        analysedRows[row] = first + Math.floorMod(row - first, bandRows);
      }
    }
  }

  public int columns() {
    return columns;
  }

  public int rows() {
    return analysedRows.length;
  }

  /** The analysed row that stands for a row. */
  public int analysedRowFor(int row) {
    return analysedRows[row];
  }

  public void startFrame(boolean intra) {
    if (!intra) {
      reference.load(reconstruction.luma());
    }
    bands.forEach(BandAnalyser::startFrame);
  }

  /** The counts of each row at a QP. Further QPs for the same frame reuse its motion search. */
  public TermCounts[] count(Picture picture, int qp, IntPredicate isIntraColumn) {
    TermCounts[] byRow = new TermCounts[rows()];
    bands.parallelStream().forEach(band -> band.count(picture, qp, isIntraColumn, byRow));
    Arrays.setAll(byRow, row -> byRow[analysedRows[row]]);
    return byRow;
  }
}
