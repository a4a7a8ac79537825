package dev.streamfit.metric.reference;

import dev.streamfit.metric.MetricScores;
import dev.streamfit.picture.Plane;
import java.util.stream.DoubleStream;

/** Scores a video from its pairs of frames, one for each frame of the reference. */
public interface VideoScorer extends AutoCloseable {
  /**
   * Takes the next pair of luma planes, which may change once this returns.
   *
   * @param repeated whether the distorted picture is the one before, held or frozen
   * @param shownUs how long the viewer sees it
   */
  void add(Plane reference, Plane distorted, boolean repeated, long shownUs);

  MetricScores finish();

  @Override
  default void close() {}

  /** The mean of a metric that sees one frame at a time. */
  static VideoScorer of(FrameMetric metric) {
    DoubleStream.Builder values = DoubleStream.builder();
    return new VideoScorer() {
      @Override
      public void add(Plane reference, Plane distorted, boolean repeated, long shownUs) {
        values.add(metric.score(reference, distorted));
      }

      @Override
      public MetricScores finish() {
        return MetricScores.of(values.build().toArray());
      }
    };
  }
}
