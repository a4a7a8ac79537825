package dev.streamfit.study.calibration;

import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.qoe.Combination;
import dev.streamfit.qoe.Content;
import dev.streamfit.qoe.ModelKind;
import dev.streamfit.qoe.QualityModel;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * One of our own models, as a family to be fitted.
 *
 * @param anchored whether the temporal factor is held to viewers' ratings, since the scores are a
 *     metric's
 */
record MdvqmFamily(String name, ModelKind kind, Combination combination, boolean anchored)
    implements ModelFamily {
  /** The share of a rating that remains when the frame rate falls. */
  private record Anchor(int fromFps, int toFps, double share) {}

  /** From test 4 of AVT-VQDB-UHD-1. */
  private static final List<Anchor> ANCHORS =
      List.of(new Anchor(60, 30, 0.93), new Anchor(60, 24, 0.82), new Anchor(30, 15, 0.70));

  /** Chosen to be large: a miss of 0.01 costs as much as 10 points, so the anchors all but hold. */
  private static final double ANCHOR_WEIGHT = 1000;

  /** Enough motion to count as ordinary footage, as that test's was. */
  private static final Content MOVING = Content.ofActivity(60, 12);

  private static final Size ANY_SIZE = new Size(1280, 720);

  @Override
  public double[] initialCoefficients() {
    return kind.startingCoefficients();
  }

  @Override
  public ToDoubleFunction<Observation> model(double[] coefficients) {
    QualityModel model = kind.with(coefficients, combination);
    return each -> model.quality(each.clip().content(), each.candidate(), each.bitsPerSecond());
  }

  @Override
  public double[] constraints(double[] coefficients) {
    QualityModel model = kind.with(coefficients, combination);
    return ANCHORS.stream()
        .filter(anchor -> anchored)
        .mapToDouble(
            anchor -> factor(model, anchor.toFps) / factor(model, anchor.fromFps) - anchor.share)
        .map(miss -> ANCHOR_WEIGHT * miss)
        .toArray();
  }

  /** The temporal factor at a frame rate. Every rate that was rated divides 120. */
  private static double factor(QualityModel model, int fps) {
    return model.temporalFactor(MOVING, new Candidate(ANY_SIZE, 120, ANY_SIZE, 120 / fps));
  }
}
