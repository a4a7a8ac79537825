package dev.streamfit.rate.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The rows of macroblocks that stage one analyses: all of a small picture, and evenly spread bands
 * of a large one, so that it keeps up with live video. Every other row goes with an analysed one.
 */
public final class RowSample {
  private static final int MAX_MACROBLOCKS = 1200;
  private static final int BAND_ROWS = 3;

  /** Consecutive rows that are analysed together. */
  public record Band(int firstRow, int rows) {}

  private final List<Band> bands = new ArrayList<>();
  private final int[] analysedRows;

  public RowSample(int columns, int rows) {
    analysedRows = new int[rows];
    int stripes = Math.max(1, Math.min(rows / BAND_ROWS, MAX_MACROBLOCKS / (columns * BAND_ROWS)));
    if (columns * rows <= MAX_MACROBLOCKS || rows < BAND_ROWS) {
      bands.add(new Band(0, rows));
      Arrays.setAll(analysedRows, row -> row);
      return;
    }
    for (int stripe = 0; stripe < stripes; stripe++) {
      int top = rows * stripe / stripes;
      int end = rows * (stripe + 1) / stripes;
      int first = (top + end - BAND_ROWS) / 2;
      bands.add(new Band(first, BAND_ROWS));
      for (int row = top; row < end; row++) {
        analysedRows[row] = first + Math.floorMod(row - first, BAND_ROWS);
      }
    }
  }

  public List<Band> bands() {
    return bands;
  }

  /** The analysed row that stands for a row, and whose quantisers it gets. */
  public int analysedRowFor(int row) {
    return analysedRows[row];
  }
}
