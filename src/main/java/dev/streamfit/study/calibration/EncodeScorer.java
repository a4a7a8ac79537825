package dev.streamfit.study.calibration;

import java.nio.file.Path;

/** Says how good an encode is. */
public interface EncodeScorer {
  /**
   * Without viewers there is no confidence interval; this is about the least difference that they
   * notice.
   */
  double DEFAULT_TOLERANCE = 6;

  /**
   * A score from 0 to 100, or NaN for none, with the distance that makes a prediction an outlier.
   */
  record Score(double value, double tolerance) {}

  Score score(Path reference, Path encode);

  /** The name under which scores are kept for the next run. */
  String name();

  /**
   * Whether the scores are viewers'. Only those can judge a frame rate, and they are never kept.
   */
  default boolean isHuman() {
    return false;
  }
}
