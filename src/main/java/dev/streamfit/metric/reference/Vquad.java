package dev.streamfit.metric.reference;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.MetricScores;
import dev.streamfit.metric.RowMath;
import dev.streamfit.metric.reference.SpatialShiftSearch.Shift;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * A model after ITU-T J.341. The caller aligns in time; this aligns in space and measures each
 * frame at half size (the Recommendation's R1) and quarter size (R2).
 */
public final class Vquad implements VideoScorer {
  /** J.341's A.9: ±4 pixels each way, which is ±2 at half size. */
  private static final int COARSE_STEP = 2;

  private final boolean fast;
  private final FloatPlane referenceHalf;
  private final FloatPlane distortedHalf;
  private final SpatialShiftSearch search;
  private final VquadSimilarity local;
  private final List<ShiftCandidate> candidates = new ArrayList<>();
  private final DoubleStream.Builder blockiness = DoubleStream.builder();
  private final DoubleStream.Builder motion = DoubleStream.builder();
  private final DoubleStream.Builder seconds = DoubleStream.builder();
  private FloatPlane shownQuarter;
  private FloatPlane spareQuarter;
  private double lastBlockiness;
  private double missedMotion;

  /** The frames' features under one coarse shift. */
  private static final class ShiftCandidate {
    final Shift coarse;
    final DoubleStream.Builder dissimilarity = DoubleStream.builder();
    final DoubleStream.Builder difference = DoubleStream.builder();
    Shift shift;
    VquadSimilarity.Loss last = new VquadSimilarity.Loss(0, 0);

    ShiftCandidate(Shift coarse) {
      this.coarse = coarse;
      this.shift = coarse;
    }
  }

  /** Scores from 1 to 5, by Annex B if {@code fast}, and otherwise by Annex A. */
  public Vquad(Size size, boolean fast) {
    this.fast = fast;
    referenceHalf = new FloatPlane(size.width() / 2, size.height() / 2);
    distortedHalf = new FloatPlane(referenceHalf.width, referenceHalf.height);
    search = new SpatialShiftSearch(referenceHalf, distortedHalf);
    local = new VquadSimilarity(referenceHalf, distortedHalf);
    shownQuarter = new FloatPlane(size.width() / 4, size.height() / 4);
    spareQuarter = new FloatPlane(shownQuarter.width, shownQuarter.height);
  }

  @Override
  public void add(Plane reference, Plane distorted, boolean repeated, long shownUs) {
    boolean first = candidates.isEmpty();
    halve(reference, referenceHalf);
    if (repeated && !first) {
      // A repeat is judged as the picture that it repeats; jerkiness accounts for the wait.
      motion.add(0);
      missedMotion = rmsDifference(shownQuarter, spareQuarter.loadHalved(referenceHalf));
    } else {
      halve(distorted, distortedHalf);
      measureSpatialLoss();
      FloatPlane before = shownQuarter;
      shownQuarter = spareQuarter.loadHalved(distortedHalf);
      spareQuarter = before;
      motion.add(first ? 0 : rmsDifference(shownQuarter, before));
      missedMotion = 0;
    }
    for (ShiftCandidate each : candidates) {
      each.dissimilarity.add(each.last.dissimilarity());
      each.difference.add(each.last.difference());
    }
    blockiness.add(lastBlockiness);
    seconds.add(Times.seconds(Math.max(1, shownUs)));
  }

  private void halve(Plane plane, FloatPlane into) {
    into.loadHalved(plane);
    if (!fast) {
      for (float[] row : into.rows) {
        for (int x = 0; x < row.length; x++) {
          row[x] = (int) (row[x] + 0.5f);
        }
      }
    }
  }

  private void measureSpatialLoss() {
    search.clearCache();
    if (candidates.isEmpty()) {
      coarseShifts().forEach(shift -> candidates.add(new ShiftCandidate(shift)));
    }
    Map<Shift, VquadSimilarity.Loss> losses = new HashMap<>();
    for (ShiftCandidate each : candidates) {
      each.shift = search.best(each.coarse, fast ? 3 : 2, each.shift);
      each.last = losses.computeIfAbsent(each.shift, local::measure);
    }
    lastBlockiness = VquadBlockiness.blockiness(referenceHalf, distortedHalf);
  }

  /** Annex A follows all nine to the end. Annex B picks one of five at the start. */
  private List<Shift> coarseShifts() {
    List<Shift> shifts = new ArrayList<>();
    for (int dy : new int[] {0, -COARSE_STEP, COARSE_STEP}) {
      for (int dx : new int[] {0, -COARSE_STEP, COARSE_STEP}) {
        if (!fast || dy == 0 || dx == 0) {
          shifts.add(new Shift(dx, dy));
        }
      }
    }
    return fast
        ? List.of(Collections.min(shifts, Comparator.comparingDouble(search::rmse)))
        : shifts;
  }

  private static double rmsDifference(FloatPlane one, FloatPlane other) {
    float[] errors = new float[one.width];
    float[] squares = new float[one.width];
    for (int y = 0; y < one.height; y++) {
      RowMath.subtract(errors, one.rows[y], other.rows[y]);
      RowMath.addProduct(squares, errors, errors);
    }
    return Math.sqrt(RowMath.total(squares) / ((double) one.width * one.height));
  }

  @Override
  public MetricScores finish() {
    double[] shownSeconds = seconds.build().toArray();
    double[] jerkiness = VquadJerkiness.of(motion.build().toArray(), missedMotion, shownSeconds);
    VquadPooling pooling = new VquadPooling(blockiness.build().toArray(), jerkiness, shownSeconds);
    return candidates.stream()
        .map(each -> pooling.score(each.dissimilarity.build(), each.difference.build()))
        .max(Comparator.comparingDouble(MetricScores::mean))
        .orElseThrow();
  }
}
