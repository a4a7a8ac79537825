package dev.streamfit.metric.reference;

import dev.streamfit.picture.Plane;

/** Scores one luma plane against another. It keeps buffers, so one thread at a time uses it. */
public interface FrameMetric {
  /** The shortest side that every metric can score. */
  int MIN_SIDE = 16;

  double score(Plane reference, Plane distorted);
}
