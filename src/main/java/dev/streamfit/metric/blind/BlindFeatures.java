package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;
import dev.streamfit.picture.Plane;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Named no-reference features, averaged over frames. Their floors and weights are chosen values
 * that stored models were trained with, so changing one invalidates those models.
 */
public final class BlindFeatures {
  /** The shortest side that can be measured: one macroblock. */
  static final int MIN_SIDE = 16;

  private final Map<String, DoubleSummaryStatistics> values = new LinkedHashMap<>();

  /** Adds the measures of a frame, given the one before it. */
  public BlindFeatures measure(Plane frame, Plane previous) {
    EdgeFeatures.measure(frame, this);
    CorrelationLossFeatures.measure(frame, this);
    FloatPlane picture = FloatPlane.of(frame);
    FloatPlane change = FloatPlane.of(previous);
    for (int y = 0; y < change.height; y++) {
      RowMath.subtract(change.rows[y], picture.rows[y], change.rows[y]);
    }
    DctLossFeatures.measure(picture, change, this);
    measure("picture", picture);
    measure("change", change);
    return this;
  }

  private void measure(String name, FloatPlane plane) {
    DetailFeatures.measure(name, plane, this);
    BlockGridFeatures.measure(name, plane, this);
    SparsityFeatures.measure(name, plane, this);
  }

  public void add(String name, double value) {
    values.computeIfAbsent(name, unused -> new DoubleSummaryStatistics()).accept(value);
  }

  /** Adds every frame of another set. */
  public void addAll(BlindFeatures other) {
    other.values.forEach(
        (name, own) ->
            values.computeIfAbsent(name, unused -> new DoubleSummaryStatistics()).combine(own));
  }

  public List<String> names() {
    return List.copyOf(values.keySet());
  }

  public double get(String name) {
    return Objects.requireNonNull(values.get(name), name).getAverage();
  }
}
