package dev.streamfit.metric.reference;

import dev.streamfit.metric.GradientOperator;
import dev.streamfit.picture.Plane;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The metrics as their papers write them: slow, in doubles, with two-dimensional windows. */
public final class NaiveMetrics {
  private static final double[] EXPONENTS = {0.0448, 0.2856, 0.3001, 0.2363, 0.1333};

  private NaiveMetrics() {}

  static double[][] of(Plane plane) {
    return image(plane.width(), plane.height(), plane::at);
  }

  public interface Formula {
    double at(int x, int y);
  }

  static double[][] image(int width, int height, Formula formula) {
    return IntStream.range(0, height)
        .mapToObj(y -> IntStream.range(0, width).mapToDouble(x -> formula.at(x, y)).toArray())
        .toArray(double[][]::new);
  }

  static double[][] times(double[][] a, double[][] b) {
    return image(a[0].length, a.length, (x, y) -> a[y][x] * b[y][x]);
  }

  static double mean(double[][] a) {
    return Arrays.stream(a).flatMapToDouble(Arrays::stream).average().orElseThrow();
  }

  static double[][] filter(double[][] a, double[][] kernel, double divisor, int step) {
    int side = kernel.length;
    return image(
        (a[0].length - side) / step + 1,
        (a.length - side) / step + 1,
        (x, y) -> {
          double sum = 0;
          for (int tap = 0; tap < side * side; tap++) {
            sum += kernel[tap / side][tap % side] * a[y * step + tap / side][x * step + tap % side];
          }
          return sum / divisor;
        });
  }

  static double[][] pool(double[][] a, int step, double... taps) {
    return filter(
        a,
        image(taps.length, taps.length, (x, y) -> taps[x] * taps[y]),
        Math.pow(Arrays.stream(taps).sum(), 2),
        step);
  }

  static double[][] gradient(
      double[][] a, GradientOperator operator, DoubleBinaryOperator magnitude) {
    int centre = operator == GradientOperator.SOBEL ? 2 : 1;
    boolean roberts = operator == GradientOperator.ROBERTS;
    double[][] i =
        roberts
            ? filter(a, new double[][] {{1, 0}, {0, -1}}, 1, 1)
            : filter(
                a, new double[][] {{1, centre, 1}, {0, 0, 0}, {-1, -centre, -1}}, 2 + centre, 1);
    double[][] j =
        roberts
            ? filter(a, new double[][] {{0, 1}, {-1, 0}}, 1, 1)
            : filter(
                a, new double[][] {{1, 0, -1}, {centre, 0, -centre}, {1, 0, -1}}, 2 + centre, 1);
    return image(
        i[0].length,
        i.length,
        (x, y) -> magnitude.applyAsDouble(Math.abs(i[y][x]), Math.abs(j[y][x])));
  }

  static double gradientSimilarity(double[][] a, double[][] b, GradientVariant recipe) {
    if (recipe.scaling() == GradientVariant.Scaling.FULL_SIZE) {
      return atOneScale(a, b, recipe);
    }
    double index =
        recipe.scaling() == GradientVariant.Scaling.FIVE_SCALES
            ? Math.pow(atOneScale(a, b, recipe), EXPONENTS[0])
            : 1;
    for (int scale = 1; scale < 5; scale++) {
      a = pool(a, 2, 1, 1);
      b = pool(b, 2, 1, 1);
      index *= Math.pow(atOneScale(a, b, recipe), EXPONENTS[scale]);
    }
    return index;
  }

  private static double atOneScale(double[][] a, double[][] b, GradientVariant recipe) {
    DoubleBinaryOperator magnitude =
        (i, j) -> Math.max(i, j) + Math.min(i, j) / 4 + (recipe.shifted() ? 1 : 0);
    double[][] s = gradient(a, recipe.operator(), magnitude);
    double[][] v = gradient(b, recipe.operator(), magnitude);
    UnaryOperator<double[][]> pooled =
        image ->
            recipe.pooling() == GradientVariant.Pooling.BOXES
                ? pool(image, 5, 1, 1, 1, 1, 1)
                : pool(image, 1, 2, 6, 12, 15, 12, 6, 2);
    double[][] sv = pooled.apply(times(s, v));
    double[][] ss = pooled.apply(times(s, s));
    double[][] vv = pooled.apply(times(v, v));
    double c = recipe.stabilisation() == Stabilisation.CONSTANT ? 58.5225 : 0;
    return mean(
        image(
            sv[0].length,
            sv.length,
            (x, y) ->
                ss[y][x] + vv[y][x] == 0 ? 1 : (2 * sv[y][x] + c) / (ss[y][x] + vv[y][x] + c)));
  }

  static double[][] ssimMap(double[][] a, double[][] b) {
    double[] taps = IntStream.rangeClosed(-5, 5).mapToDouble(x -> Math.exp(-x * x / 4.5)).toArray();
    double[][] ma = pool(a, 1, taps);
    double[][] mb = pool(b, 1, taps);
    double[][] aa = pool(times(a, a), 1, taps);
    double[][] bb = pool(times(b, b), 1, taps);
    double[][] ab = pool(times(a, b), 1, taps);
    return image(
        ma[0].length,
        ma.length,
        (x, y) -> {
          double product = ma[y][x] * mb[y][x];
          double squares = ma[y][x] * ma[y][x] + mb[y][x] * mb[y][x];
          return (2 * product + 6.5025)
              * (2 * (ab[y][x] - product) + 58.5225)
              / ((squares + 6.5025) * (aa[y][x] + bb[y][x] - squares + 58.5225));
        });
  }

  static double threeComponentSsim(double[][] a, double[][] b) {
    double[][] map = ssimMap(a, b);
    double[][] ga = gradient(a, GradientOperator.SOBEL, Math::hypot);
    double[][] gb = gradient(b, GradientOperator.SOBEL, Math::hypot);
    double top = Arrays.stream(ga).flatMapToDouble(Arrays::stream).max().orElseThrow();
    Map<String, DoubleSummaryStatistics> regions = new HashMap<>();
    for (int y = 0; y < map.length; y++) {
      for (int x = 0; x < map[0].length; x++) {
        String region =
            ga[y + 4][x + 4] > 0.12 * top || gb[y + 4][x + 4] > 0.12 * top
                ? "edge"
                : ga[y + 4][x + 4] < 0.06 * top ? "smooth" : "texture";
        regions.computeIfAbsent(region, unused -> new DoubleSummaryStatistics()).accept(map[y][x]);
      }
    }
    return 0.5 * regions.get("edge").getAverage()
        + 0.25 * regions.get("smooth").getAverage()
        + 0.25 * regions.get("texture").getAverage();
  }

  static double gmsd(double[][] a, double[][] b) {
    double[][] s = gradient(pool(a, 2, 1, 1), GradientOperator.PREWITT, Math::hypot);
    double[][] v = gradient(pool(b, 2, 1, 1), GradientOperator.PREWITT, Math::hypot);
    double[][] map =
        image(
            s[0].length,
            s.length,
            (x, y) ->
                (2 * s[y][x] * v[y][x] + 170) / (s[y][x] * s[y][x] + v[y][x] * v[y][x] + 170));
    return Math.sqrt(mean(times(map, map)) - Math.pow(mean(map), 2));
  }
}
