package dev.streamfit.proxy.serve;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.SegmentTranscoder;
import dev.streamfit.packaging.adapt.VariableRatePlanner;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.SourceSegment;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.request.RequestContext;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The segment that a request names, in a file or at an origin. */
abstract class SegmentSource {
  final RequestContext context;

  SegmentSource(RequestContext context) {
    this.context = context;
  }

  /** 0 if it is unknown. */
  abstract double durationSeconds();

  /** The segment's predicted quality for any rate. */
  abstract IntToDoubleFunction qualityCurve();

  /** Fetches what a job needs: for this segment at a fixed rate, or for one that follows it. */
  abstract SegmentJob fetch(Request request);

  /** Whether making it encodes no video, and so is quick. */
  boolean isLight(Request request) {
    return false;
  }

  /** Whether the operator lets {@code kbps=auto} change the picture size within a rendition. */
  final boolean mayResize(Request request, boolean transportStream) {
    return request.has(AutoRates.CHOSEN)
        && transportStream
        && context.node().config.switchResolution;
  }

  /** Transcodes and packs a segment, and records it. One with no rendition stands alone. */
  final SegmentTranscoder.Transcoded transcode(
      String name,
      SourceSegment segment,
      @Nullable Rendition rendition,
      boolean resize,
      int kbps,
      JobControl control) {
    TranscodeEngine engine = context.engine();
    ProxyMetrics metrics = context.node().metrics;
    long startNanos = System.nanoTime();
    try {
      Rendition target = rendition;
      if (rendition != null && resize) {
        target = engine.variableRatePlanner().resized(segment, rendition, kbps);
      } else if (rendition == null && !resize && segment instanceof OriginSegment lone) {
        target = VariableRatePlanner.loneRendition(lone, kbps);
      }
      SegmentTranscoder.Transcoded done =
          engine.transcoder().transcode(segment, target, kbps, control);
      metrics.recordTranscode(
          name, kbps, control.hurried(), done.choice(), done.rateError(), startNanos);
      return done;
    } catch (RuntimeException e) {
      metrics.countTranscode(control.cancelled().getAsBoolean() ? "cancelled" : "failed");
      throw e;
    }
  }
}
