package dev.streamfit.metric.reference;

import dev.streamfit.metric.MetricScores;
import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** J.341's A.8: from the frames' features to a score between 1 and 5. */
final class VquadPooling {
  private static final Sigmoid DISSIMILARITY = new Sigmoid(0.07, 0.1, 2);
  private static final Sigmoid DIFFERENCE = new Sigmoid(4, 0.05, 0.2);

  /** Chosen, as J.341 leaves it open: the few per cent that any codec has count for little. */
  private static final Sigmoid BLOCKINESS = new Sigmoid(0.2, 0.1, 1);

  private static final double INTEGRATION_SECONDS = 0.08;
  private static final double MEMORY_SECONDS = 1;

  private final double[] blockiness;
  private final double[] jerkiness;
  private final double[] seconds;
  private final double totalSeconds;

  /** Eq. A.8.1: a curve from 0 to 1, with its inflection at (x, y) and this slope there. */
  record Sigmoid(double x, double y, double slope) {
    double at(double value) {
      if (value <= x) {
        return value <= 0 ? 0 : y * Math.pow(value / x, slope * x / y);
      }
      double span = 2 * (1 - y);
      return span / (1 + Math.exp(-4 * slope / span * (value - x))) + 1 - span;
    }
  }

  VquadPooling(double[] blockiness, double[] jerkiness, double[] seconds) {
    this.blockiness = blockiness;
    this.jerkiness = jerkiness;
    this.seconds = seconds;
    totalSeconds = StatUtils.sum(seconds);
  }

  MetricScores score(DoubleStream dissimilarities, DoubleStream differences) {
    double[] dissimilarity = dissimilarities.toArray();
    double[] difference = differences.toArray();
    double[] transients = withRecency(transientLosses(dissimilarity, difference));
    double fluency = Math.max(0, 1 - StatUtils.sum(jerkiness) / totalSeconds);
    double[] frames = new double[seconds.length];
    double coding = 0;
    double steadiness = 0;
    for (int at = 0; at < frames.length; at++) {
      // Eq. A.8.2.
      double quality =
          (1 - DISSIMILARITY.at(dissimilarity[at]))
              * (1 - DIFFERENCE.at(difference[at]))
              * (1 - BLOCKINESS.at(blockiness[at]));
      frames[at] = 1 + 4 * fluency * quality * (1 - transients[at]);
      coding += quality * seconds[at] / totalSeconds;
      steadiness += (1 - transients[at]) * seconds[at] / totalSeconds;
    }
    return new MetricScores(frames, Math.min(5, 1 + 4 * fluency * coding * steadiness));
  }

  /** 1 − q_trans: what stands out from the video's usual level of each loss. */
  private double[] transientLosses(double[] dissimilarity, double[] difference) {
    double typicalS = typicalLevel(dissimilarity);
    double typicalD = typicalLevel(difference);
    double typicalJ = typicalLevel(jerkiness);
    Sigmoid curveS = new Sigmoid(0.5 * (typicalS + 0.2), 0.1, 16);
    Sigmoid curveD = new Sigmoid(0.5 * (typicalD + 4), 0.1, 0.4);
    Sigmoid curveJ = new Sigmoid(Math.max(0.048, typicalJ), 0.2, 40);
    double[] losses = new double[seconds.length];
    for (int at = 0; at < losses.length; at++) {
      double spatial =
          (1 - curveS.at(dissimilarity[at] - typicalS))
              * (1 - curveD.at(difference[at] - typicalD));
      losses[at] = 1 - spatial * (1 - curveJ.at(jerkiness[at] - typicalJ));
    }
    return losses;
  }

  /** The mean between the 55% and 65% quantiles, by time on screen. */
  private double typicalLevel(double[] values) {
    double before = 0;
    double sum = 0;
    Comparator<Integer> byValue = Comparator.comparingDouble(frame -> values[frame]);
    for (int at : IntStream.range(0, values.length).boxed().sorted(byValue).toList()) {
      double after = before + seconds[at] / totalSeconds;
      sum += values[at] * Math.max(0, Math.min(after, 0.65) - Math.max(before, 0.55));
      before = after;
    }
    return sum / 0.1;
  }

  /** Eq. A.8.3's w: a loss builds up over 80 ms and fades over a second. */
  private double[] withRecency(double[] losses) {
    double[] recalled = new double[losses.length];
    for (int at = 0; at < losses.length; at++) {
      double recent = 0;
      double left = INTEGRATION_SECONDS;
      for (int back = at; back >= 0 && left > 0; back--) {
        recent += losses[back] * Math.min(left, seconds[back]) / INTEGRATION_SECONDS;
        left -= seconds[back];
      }
      double kept = at == 0 ? 0 : Math.exp(-seconds[at - 1] / MEMORY_SECONDS);
      recalled[at] =
          at == 0 ? recent : Math.max(recent, kept * recalled[at - 1] + (1 - kept) * recent);
    }
    return recalled;
  }
}
