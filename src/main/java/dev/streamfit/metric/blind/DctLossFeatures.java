package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.GradientFilter;
import dev.streamfit.metric.GradientOperator;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.function.ToDoubleFunction;

/**
 * Morais's intensity-difference detector, section 3.2. It finds strong block edges in the frame
 * difference and in the Sobel picture, and sums his six significant features round them, per pixel.
 */
final class DctLossFeatures {
  private static final int BLOCK = 8;

  /** Eq. 3.6, and the same for the AC coefficients. */
  private static final double THRESHOLD = 50;

  /** A marked block grows to 64×64 pixels. */
  private static final int AREA_BLOCKS = 8;

  private final FloatPlane map;
  private final int columns;
  private final int rows;
  private final BitSet suspectBlocks = new BitSet();

  /** Measures a picture, given its difference from the one before. */
  static void measure(FloatPlane picture, FloatPlane change, BlindFeatures out) {
    FloatPlane map = new FloatPlane(picture.width, picture.height);
    for (int y = 0; y < map.height; y++) {
      magnitudes(map.rows[y], change.rows[y]);
    }
    double pixels = (double) picture.width * picture.height;
    ToDoubleFunction<BlockDct> borders = block -> borderSteps(picture, block.left, block.top, 32);
    DctLossFeatures temporal = new DctLossFeatures(map);
    double blocks = (double) temporal.columns * temporal.rows;
    out.add("packet_loss", temporal.suspectBlocks.cardinality() / blocks);
    out.add("a_dc_32", temporal.overSuspects(32, BlockDct::dc).getAverage());
    out.add("db_32", temporal.overSuspects(32, borders).getSum() / pixels);
    out.add("sv_ac_32", temporal.overSuspects(32, BlockDct::verticalAc).getSum() / pixels);
    sobel(picture, map);
    DctLossFeatures spatial = new DctLossFeatures(map);
    out.add("sb_s_ac_16", spatial.overSuspects(16, BlockDct::firstFiveAc).getSum() / pixels);
    out.add("sb_db_32", spatial.overSuspects(32, borders).getSum() / pixels);
    out.add("sb_sv_ac_8", spatial.overSuspects(8, BlockDct::verticalAc).getSum() / pixels);
  }

  private static void magnitudes(float[] row, float[] other) {
    for (int x = 0; x < row.length; x++) {
      row[x] = Math.abs(other[x]);
    }
  }

  /** Sobel magnitudes, with the outermost pixels copied from their neighbours. */
  private static void sobel(FloatPlane picture, FloatPlane into) {
    GradientFilter gradients = new GradientFilter(GradientOperator.SOBEL, picture.width);
    float[] row = new float[gradients.width];
    for (int y = 0; y < into.height; y++) {
      gradients.magnitudes(picture, Math.max(0, Math.min(into.height - 3, y - 1)), row);
      System.arraycopy(row, 0, into.rows[y], 1, row.length);
      into.rows[y][0] = row[0];
      into.rows[y][into.width - 1] = row[row.length - 1];
    }
  }

  /** Eq. 3.7: the steps across a block's top and bottom borders. */
  private static double borderSteps(FloatPlane picture, int left, int top, int side) {
    float[] above = picture.rows[Math.max(0, top - 1)];
    float[] below = picture.rows[Math.min(picture.height - 1, top + side)];
    float[] first = picture.rows[top];
    float[] last = picture.rows[top + side - 1];
    double sum = 0;
    for (int x = left; x < left + side; x++) {
      sum += Math.abs(first[x] - above[x]) + Math.abs(last[x] - below[x]);
    }
    return sum;
  }

  private DctLossFeatures(FloatPlane map) {
    this.map = map;
    columns = map.width / BLOCK;
    rows = map.height / BLOCK;
    BlockDct dct = new BlockDct(BLOCK);
    double[] dcBelow = new double[columns];
    for (int row = rows - 1; row >= 0; row--) {
      for (int column = 0; column < columns; column++) {
        double dc = dct.load(map, column * BLOCK, row * BLOCK).dc();
        if (row < rows - 1
            && Math.abs(dc - dcBelow[column]) > THRESHOLD
            && dct.firstFiveAc() > THRESHOLD) {
          mark(column, row);
        }
        dcBelow[column] = dc;
      }
    }
  }

  private void mark(int column, int row) {
    int radius = AREA_BLOCKS / 2;
    for (int y = Math.max(0, row - radius + 1); y <= Math.min(rows - 1, row + radius); y++) {
      suspectBlocks.set(
          y * columns + Math.max(0, column - radius + 1),
          y * columns + Math.min(columns, column + radius + 1));
    }
  }

  /** Measures the blocks whose centres lie in a suspect area. */
  private DoubleSummaryStatistics overSuspects(int side, ToDoubleFunction<BlockDct> measure) {
    BlockDct dct = new BlockDct(side);
    DoubleSummaryStatistics values = new DoubleSummaryStatistics();
    for (int top = 0; top + side <= map.height; top += side) {
      for (int left = 0; left + side <= map.width; left += side) {
        if (suspectBlocks.get((top + side / 2) / BLOCK * columns + (left + side / 2) / BLOCK)) {
          values.accept(measure.applyAsDouble(dct.load(map, left, top)));
        }
      }
    }
    return values;
  }
}
