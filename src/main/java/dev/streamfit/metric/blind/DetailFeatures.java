package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * How detail is spread over scales and tiles. Blur removes fine detail from every tile;
 * quantisation removes it from the faint tiles and leaves the strong ones.
 */
final class DetailFeatures {
  private static final int SCALE_COUNT = 4;

  /** At full size. At the coarsest scale a tile is 2×2. */
  private static final int TILE_SIDE = 16;

  /** Below this, detail is rounding. */
  private static final double NOISE_FLOOR = 0.15;

  private static final int[] PERCENTILES = {10, 50, 90};

  /** Levels of coarse detail, from faint to strong. */
  private static final double[] COARSE_DETAIL_LEVELS = {1.5, 4, 10, 25};

  private DetailFeatures() {}

  /** Measures a picture, or a difference of two. */
  static void measure(String name, FloatPlane picture, BlindFeatures out) {
    int columns = picture.width / TILE_SIDE;
    int rows = picture.height / TILE_SIDE;
    double[][] logs = new double[SCALE_COUNT][];
    FloatPlane plane = picture;
    for (int scale = 0; scale < SCALE_COUNT; scale++) {
      logs[scale] = logDetail(plane, TILE_SIDE >> scale, columns, rows);
      addPercentiles(out, name + "_detail_" + scale, logs[scale]);
      plane = new FloatPlane(plane.width / 2, plane.height / 2).loadHalved(plane);
    }
    double[] coarse = new double[columns * rows];
    Arrays.setAll(coarse, tile -> (logs[2][tile] + logs[3][tile]) / 2);
    // Flat tiles have no detail to lose.
    double median = StatUtils.percentile(coarse, 50);
    int[] busy = IntStream.range(0, coarse.length).filter(tile -> coarse[tile] >= median).toArray();
    for (int scale = 0; scale + 1 < SCALE_COUNT; scale++) {
      double[] finer = logs[scale];
      double[] coarser = logs[scale + 1];
      double[] ratios = Arrays.stream(busy).mapToDouble(at -> finer[at] - coarser[at]).toArray();
      addPercentiles(out, name + "_sharpness_" + scale, ratios);
    }
    for (int band = 0; band < COARSE_DETAIL_LEVELS.length; band++) {
      double level = Math.log(COARSE_DETAIL_LEVELS[band]);
      out.add(name + "_kept_0_band_" + band, fineToCoarseRatioAt(level, logs[0], coarse));
      out.add(name + "_kept_1_band_" + band, fineToCoarseRatioAt(level, logs[1], coarse));
    }
  }

  private static void addPercentiles(BlindFeatures out, String name, double[] logs) {
    for (int percentile : PERCENTILES) {
      out.add(name + "_p" + percentile, Math.exp(StatUtils.percentile(logs, percentile)));
    }
  }

  /** Fine detail over coarse, in the tiles whose coarse detail is near a level. */
  private static double fineToCoarseRatioAt(double level, double[] fine, double[] coarse) {
    double sum = 0;
    double weights = 0;
    for (int tile = 0; tile < fine.length; tile++) {
      double distance = (coarse[tile] - level) / 0.5;
      double weight = 1 / Math.pow(1 + distance * distance, 2);
      sum += weight * (fine[tile] - coarse[tile]);
      weights += weight;
    }
    return Math.exp(sum / weights);
  }

  /** The logarithm of each tile's mean second difference. */
  private static double[] logDetail(FloatPlane plane, int side, int columns, int rows) {
    double[] sums = new double[columns * rows];
    float[] left = new float[plane.width];
    float[] right = new float[plane.width];
    float[] band = new float[plane.width];
    for (int y = 0; y < rows * side; y++) {
      float[] row = plane.rows[y];
      System.arraycopy(row, 0, left, 1, row.length - 1);
      System.arraycopy(row, 1, right, 0, row.length - 1);
      left[0] = row[0];
      right[row.length - 1] = row[row.length - 1];
      addSecondDifference(band, left, row, right);
      addSecondDifference(
          band, plane.rows[Math.max(0, y - 1)], row, plane.rows[Math.min(plane.height - 1, y + 1)]);
      if ((y + 1) % side == 0) {
        for (int x = 0; x < columns * side; x++) {
          sums[y / side * columns + x / side] += band[x];
        }
        Arrays.fill(band, 0);
      }
    }
    int count = 2 * side * side;
    return Arrays.stream(sums).map(sum -> Math.log(sum / count + NOISE_FLOOR)).toArray();
  }

  private static void addSecondDifference(float[] sums, float[] before, float[] at, float[] after) {
    for (int x = 0; x < sums.length; x++) {
      sums[x] += Math.abs(before[x] + after[x] - 2 * at[x]);
    }
  }
}
