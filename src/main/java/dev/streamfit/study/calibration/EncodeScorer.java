package dev.streamfit.study.calibration;

import java.nio.file.Path;

/** Says how good an encode is. */
public interface EncodeScorer {
  /**
   * Without viewers there is no confidence interval; this is about the least difference that they
   * notice.
   */
  double DEFAULT_TOLERANCE = 6;

  /** A score from 0 to 100, with the error beyond which a prediction is an outlier. */
  record Score(double value, double tolerance) {
    static final Score NONE = new Score(Double.NaN, 0);
  }

  Score score(Path reference, Path encode);

  /** The name under which scores are kept for the next run. */
  String name();

  /** Whether the scores are viewers'. Only those can judge frame rates; they are not cached. */
  default boolean isHuman() {
    return false;
  }
}
