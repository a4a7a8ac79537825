package dev.streamfit.compare.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Bjøntegaard's delta rate, with linear interpolation, which cannot overshoot as a cubic can. */
final class BdRate {
  /** One encode. Its quality is on a scale where higher is better. */
  record Point(double kbps, double quality) {}

  private BdRate() {}

  /**
   * Per cent more bits that {@code ours} needs for the same quality, over the range that both
   * cover; NaN if there is none.
   */
  static double percent(List<Point> ours, List<Point> theirs) {
    List<Point> one = paretoFrontier(ours);
    List<Point> other = paretoFrontier(theirs);
    double low = Math.max(one.get(0).quality(), other.get(0).quality());
    double high =
        Math.min(one.get(one.size() - 1).quality(), other.get(other.size() - 1).quality());
    return low < high
        ? 100 * Math.expm1((area(one, low, high) - area(other, low, high)) / (high - low))
        : Double.NaN;
  }

  /** Without the encodes that cost more than a better one. */
  private static List<Point> paretoFrontier(List<Point> points) {
    List<Point> frontier = new ArrayList<>();
    for (Point point : points.stream().sorted(Comparator.comparingDouble(Point::kbps)).toList()) {
      if (frontier.isEmpty() || point.quality() > frontier.get(frontier.size() - 1).quality()) {
        frontier.add(point);
      }
    }
    return frontier;
  }

  /** The integral of the rate's logarithm over quality. */
  private static double area(List<Point> curve, double low, double high) {
    double area = 0;
    for (int at = 1; at < curve.size(); at++) {
      Point from = curve.get(at - 1);
      Point to = curve.get(at);
      double start = Math.max(low, from.quality());
      double end = Math.min(high, to.quality());
      double middle = ((start + end) / 2 - from.quality()) / (to.quality() - from.quality());
      area +=
          Math.max(0, end - start)
              * (Math.log(from.kbps()) + middle * Math.log(to.kbps() / from.kbps()));
    }
    return area;
  }
}
