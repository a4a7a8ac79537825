package dev.streamfit.metric;

import dev.streamfit.picture.Plane;
import java.util.Arrays;

/** A picture's luma as a small square of box means: enough to tell which frame it is. */
public final class Thumbnail {
  public static final int SIDE = 24;
  public static final int CELLS = SIDE * SIDE;

  /** Cells are fixed-point, with this many steps to a luma level. */
  public static final int STEPS_PER_LEVEL = 16;

  private Thumbnail() {}

  /** The cells, row after row. */
  public static short[] of(Plane luma) {
    short[] cells = new short[CELLS];
    ColumnSums columns = new ColumnSums(luma.width());
    for (int band = 0; band < SIDE; band++) {
      int top = band * luma.height() / SIDE;
      int rows = Math.max(1, (band + 1) * luma.height() / SIDE - top);
      // Tall bands are sampled on every other row, for speed.
      int step = Math.max(rows >= 16 ? 2 : 1, rows / ColumnSums.MAX_ROWS + 1);
      int[] sampled = new int[(rows + step - 1) / step];
      Arrays.setAll(sampled, row -> top + row * step);
      int[] prefixSums = columns.prefixSums(luma, sampled);
      for (int cell = 0; cell < SIDE; cell++) {
        int left = cell * luma.width() / SIDE;
        int right = Math.max(left + 1, (cell + 1) * luma.width() / SIDE);
        double total = (double) STEPS_PER_LEVEL * (prefixSums[right] - prefixSums[left]);
        cells[band * SIDE + cell] = (short) Math.round(total / ((right - left) * sampled.length));
      }
    }
    return cells;
  }
}
