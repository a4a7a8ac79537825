package dev.streamfit.packaging.adapt;

import dev.streamfit.compare.Metric;
import dev.streamfit.compare.SourceWindow;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Source;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.SourceSegment;

/** Scores a segment against its reference with a full-reference metric. */
public final class SegmentScore {
  private SegmentScore() {}

  /** A segment as its source has it. */
  public static double ofSource(Metric metric, SourceSegment reference, SourceSegment source) {
    return window(source).score(metric, window(reference));
  }

  /** A segment that was made here. {@code init} is empty for MPEG-TS. */
  public static double ofTranscoded(
      Metric metric,
      SourceSegment reference,
      byte[] init,
      SegmentTranscoder.Transcoded transcoded) {
    byte[] playable = new ByteWriter().put(init).put(transcoded.body().array()).toArray();
    return new SourceWindow(Source.of(reference.name(), playable), Long.MIN_VALUE, Long.MAX_VALUE)
        .score(metric, window(reference));
  }

  private static SourceWindow window(SourceSegment segment) {
    EngineInput input = segment.engineInput();
    return new SourceWindow(input.source(), input.window().startUs(), input.window().endUs());
  }
}
