package dev.streamfit.study.calibration;

import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.qoe.Combination;
import dev.streamfit.qoe.Content;
import dev.streamfit.qoe.ModelKind;
import dev.streamfit.qoe.QualityModel;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/**
 * One of our own models, as a family to be fitted.
 *
 * @param anchored whether the temporal factor is held to viewers' ratings, since the scores are a
 *     metric's
 */
record MdvqmFamily(String name, ModelKind kind, Combination combination, boolean anchored)
    implements ModelFamily {
  /**
   * Frame rates before and after, and the share of the rating that remains: from test 4 of
   * AVT-VQDB-UHD-1.
   */
  private static final double[][] ANCHORS = {{60, 30, 0.93}, {60, 24, 0.82}, {30, 15, 0.70}};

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
    double[] errors = new double[anchored ? ANCHORS.length : 0];
    // 120 fps divides into every rate that was rated.
    DoubleUnaryOperator factor =
        fps ->
            model.temporalFactor(MOVING, new Candidate(ANY_SIZE, 120, ANY_SIZE, (int) (120 / fps)));
    Arrays.setAll(
        errors,
        index ->
            1000
                * (factor.applyAsDouble(ANCHORS[index][1]) / factor.applyAsDouble(ANCHORS[index][0])
                    - ANCHORS[index][2]));
    return errors;
  }
}
