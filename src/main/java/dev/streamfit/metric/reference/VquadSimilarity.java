package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.reference.SpatialShiftSearch.Shift;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** J.341's A.4 and A.5: compares two half-size pictures in 13×13 regions at quarter size. */
record VquadSimilarity(FloatPlane reference, FloatPlane distorted) {
  private static final int REGION_SIDE = 13;
  private static final double STABILISER = 25;
  private static final double TAIL_SHARE = 0.2;
  private static final double TAIL_WEIGHT = 1.5;

  /** The d_s and d_diff of A.8: the typical region's loss, with extra weight on the worst. */
  record Loss(double dissimilarity, double difference) {}

  Loss measure(Shift shift) {
    // Only what both pictures show is compared.
    int width = reference.width - Math.abs(shift.dx());
    int height = reference.height - Math.abs(shift.dy());
    int side = Math.min(REGION_SIDE, Math.min(width, height) / 2);
    int columns = width / (2 * side);
    int rows = height / (2 * side);
    int left = Math.max(0, -shift.dx()) + (width - 2 * side * columns) / 2;
    int top = Math.max(0, -shift.dy()) + (height - 2 * side * rows) / 2;
    double[] dissimilarities = new double[columns * rows];
    double[] differences = new double[columns * rows];
    for (int region = 0; region < differences.length; region++) {
      int x = left + region % columns * 2 * side;
      Loss loss = region(x, top + region / columns * 2 * side, side, shift);
      dissimilarities[region] = loss.dissimilarity();
      differences[region] = loss.difference();
    }
    return new Loss(Math.max(0, pool(dissimilarities)), pool(differences));
  }

  /** Eq. A.4.1 and A.4.2, for the reference r and the processed picture p. */
  private Loss region(int left, int top, int side, Shift shift) {
    double sumR = 0;
    double sumP = 0;
    double sumRr = 0;
    double sumPp = 0;
    double sumRp = 0;
    for (int y = top; y < top + 2 * side; y += 2) {
      float[] upperR = reference.rows[y];
      float[] lowerR = reference.rows[y + 1];
      float[] upperP = distorted.rows[y + shift.dy()];
      float[] lowerP = distorted.rows[y + shift.dy() + 1];
      for (int x = left; x < left + 2 * side; x += 2) {
        int moved = x + shift.dx();
        double r = 0.25f * (upperR[x] + upperR[x + 1] + lowerR[x] + lowerR[x + 1]);
        double p = 0.25f * (upperP[moved] + upperP[moved + 1] + lowerP[moved] + lowerP[moved + 1]);
        sumR += r;
        sumP += p;
        sumRr += r * r;
        sumPp += p * p;
        sumRp += r * p;
      }
    }
    double count = (double) side * side;
    double varianceR = (sumRr - sumR * sumR / count) / count;
    double varianceP = (sumPp - sumP * sumP / count) / count;
    double covariance = (sumRp - sumR * sumP / count) / count;
    double s = (covariance + STABILISER) / (varianceR + STABILISER);
    return new Loss(
        1 - s, Math.sqrt(Math.max(0, s * s * varianceP - 2 * s * covariance + varianceR)));
  }

  private static double pool(double[] losses) {
    Arrays.sort(losses);
    int tail = (int) (TAIL_SHARE * losses.length);
    double typical = StatUtils.mean(losses, tail, losses.length - 2 * tail);
    double worst = StatUtils.mean(losses, losses.length - Math.max(1, tail), Math.max(1, tail));
    return typical + TAIL_WEIGHT * (worst - typical);
  }
}
