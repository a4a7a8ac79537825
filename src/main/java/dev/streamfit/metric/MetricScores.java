package dev.streamfit.metric;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** One metric's score for each frame, and their mean unless the metric pools in its own way. */
@SuppressWarnings("ArrayRecordComponent")
public record MetricScores(double[] frames, double mean) {
  private static final double WORST_SHARE = 0.05;

  public static MetricScores of(double... frames) {
    return new MetricScores(frames.clone(), StatUtils.mean(frames));
  }

  public int count() {
    return frames.length;
  }

  public double at(int frame) {
    return frames[frame];
  }

  public double min() {
    return StatUtils.min(frames);
  }

  public double max() {
    return StatUtils.max(frames);
  }

  /** The mean of the worst 5% of frames, and at least of the worst one. */
  public double worstFivePercentMean(boolean higherIsBetter) {
    double[] sorted = frames.clone();
    Arrays.sort(sorted);
    int count = (int) Math.ceil(WORST_SHARE * sorted.length - 1e-9);
    return StatUtils.mean(sorted, higherIsBetter ? 0 : sorted.length - count, count);
  }

  /** The scores of the frames from {@code start} up to {@code end}. */
  public MetricScores between(int start, int end) {
    return start == 0 && end == frames.length ? this : of(Arrays.copyOfRange(frames, start, end));
  }
}
