package dev.streamfit.proxy.source;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.source.SourceSegment;
import dev.streamfit.proxy.request.RequestContext;

/** All segments of a file or of an origin's rendition, by index, for judging their quality. */
public interface SegmentSequence {
  /** Equal for equal segments. */
  String key();

  int count();

  SourceSegment segment(int index);

  /** From the segment's first frames. It is remembered. */
  QualityForecast forecast(RequestContext context, int index);

  /** The init segment that a transcode of one of these needs; empty for MPEG-TS. */
  byte[] init(int index, Rendition rendition, CodecConfig config);
}
