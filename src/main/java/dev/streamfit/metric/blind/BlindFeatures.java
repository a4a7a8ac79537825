package dev.streamfit.metric.blind;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.RowMath;
import dev.streamfit.picture.Plane;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Named measures of a picture's flaws, taken with no reference, and averaged over frames. */
public final class BlindFeatures {
  private final Map<String, DoubleSummaryStatistics> values = new LinkedHashMap<>();

  /** Adds the measures of a frame, given the one before it. */
  public BlindFeatures measure(Plane frame, Plane previous) {
    EdgeFeatures.measure(frame, this);
    CorrelationLossFeatures.measure(frame, this);
    FloatPlane picture = new FloatPlane(frame.width(), frame.height()).load(frame);
    FloatPlane change = new FloatPlane(frame.width(), frame.height()).load(previous);
    for (int y = 0; y < change.height; y++) {
      RowMath.subtract(change.rows[y], picture.rows[y], change.rows[y]);
    }
    DctLossFeatures.measure(picture, change, this);
    measure("picture", picture);
    measure("change", change);
    return this;
  }

  private void measure(String name, FloatPlane grid) {
    DetailFeatures.measure(name, grid, this);
    BlockGridFeatures.measure(name, grid, this);
    SparsityFeatures.measure(name, grid, this);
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
