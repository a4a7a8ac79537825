package dev.streamfit.packaging;

import dev.streamfit.compare.Metric;
import dev.streamfit.compare.SourceWindow;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Source;

/** Scores a segment against its reference with a full-reference metric. */
public final class SegmentScore {
  private SegmentScore() {}

  /** A segment as its source has it. */
  public static double ofSource(Metric metric, SourceSegment reference, SourceSegment source) {
    return stretch(source).score(metric, stretch(reference));
  }

  /** A segment that was made here. {@code init} is empty for MPEG-TS. */
  public static double ofTranscoded(
      Metric metric, SourceSegment reference, byte[] init, SegmentTranscoder.Transcoded made) {
    byte[] playable = new ByteWriter().put(init).put(made.body().array()).toArray();
    return new SourceWindow(Source.of(reference.name(), playable), Long.MIN_VALUE, Long.MAX_VALUE)
        .score(metric, stretch(reference));
  }

  private static SourceWindow stretch(SourceSegment cut) {
    EngineInput footage = cut.engineInput();
    return new SourceWindow(
        footage.source(), footage.delivery().startUs(), footage.delivery().endUs());
  }
}
