package dev.streamfit.proxy.serve;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.TsSegment;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Result;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Transcodes a whole file, and sends it while it is made. */
final class WholeFileService {
  private final ProbeCache probeCache;
  private final SegmentService segments;
  private final WorkerPool workers;
  private final DiskCache cache;
  private final TranscodeEngine engine;
  private final ProxyMetrics metrics;

  WholeFileService(
      ProbeCache findings,
      SegmentService workshop,
      WorkerPool workers,
      DiskCache cache,
      TranscodeEngine engine,
      ProxyMetrics metrics) {
    this.probeCache = findings;
    this.segments = workshop;
    this.workers = workers;
    this.cache = cache;
    this.engine = engine;
    this.metrics = metrics;
  }

  void serve(RequestContext call, OriginFiles.OriginFile file) {
    int kbps = call.request().kbps();
    String key = Digests.ofParts(engine.version(), file.identity(), kbps);
    if (segments.sendCached(call.reply(), key, file.head())) {
      return;
    }
    SourceInfo outline = FileSegmentJobs.outline(probeCache, call, file);
    if (outline.bitsPerSecond() > 0 && outline.bitsPerSecond() <= 1000.0 * kbps) {
      throw new CannotAdapt(PassThroughReason.FITS);
    }
    try (WorkerPool.Ticket ticket = workers.admitWholeFile();
        TeeOutput out = new TeeOutput(call, file, key, ticket)) {
      ticket.acquire(call.reply()::isAbandoned);
      JobControl effort = new JobControl(ticket.shouldHurry(), () -> false);
      Settings settings =
          engine
              .settings()
              .withTarget(new Target.TotalRate(BitRate.ofKbps(kbps)))
              .withHurry(effort.hurried());
      long startNanos = System.nanoTime();
      Result result =
          Transcoder.transcode(
              file.toReadWhole(), Output.of(file.name(), out, out.format), settings, out);
      if (result.cutShort() && result.durationUs() < outline.durationUs() - Times.US_PER_SECOND) {
        throw new HttpFailure(502, file.name() + ": is cut short");
      }
      double rateError =
          result.totalBytes() * 0.008 / Times.seconds(Math.max(1, result.durationUs())) / kbps - 1;
      metrics.recordTranscode(
          file.name(),
          kbps,
          effort,
          result.analysis().chosen(),
          rateError,
          System.nanoTime() - startNanos);
      out.commit();
    } catch (StreamfitException e) {
      if (e.kind() != Kind.CANCELLED || !call.reply().isHead()) {
        throw e;
      }
    }
    call.reply().finish();
  }

  /** Passes the output to the viewer and to the cache. */
  private final class TeeOutput extends OutputStream implements Listener {
    private final RequestContext call;
    private final OriginFiles.OriginFile file;
    private final String key;
    private final WorkerPool.Ticket ticket;
    private final OutputFormat format;
    private DiskCache.@Nullable Writer entry;
    private boolean decided;

    TeeOutput(
        RequestContext call, OriginFiles.OriginFile file, String key, WorkerPool.Ticket ticket) {
      this.call = call;
      this.file = file;
      this.key = key;
      this.ticket = ticket;
      format =
          TsSegment.recognises(file.head().bytes()) ? OutputFormat.TS : OutputFormat.FRAGMENTED_MP4;
    }

    @Override
    public void onStart(Analysis analysis) {
      String type = format == OutputFormat.TS ? MediaTypes.TS : MediaTypes.MP4;
      String adaptation =
          AdaptationHeader.of(analysis.chosen(), call.request().kbps())
              + AdaptationHeader.leftOut(analysis.leftOut());
      HeaderMap headers = call.reply().headers();
      file.head().copyCacheHeaders(headers);
      headers
          .put(Headers.CONTENT_TYPE, type)
          .put(AdaptationHeader.HEADER, adaptation)
          .put(CacheStatus.HEADER, CacheStatus.MISS);
      headers.put(Headers.ACCEPT_RANGES, "none");
      call.reply().leaveLengthOpen();
      entry = file.isStorable() ? cache.create(key, type, adaptation) : null;
      decided = true;
    }

    @Override
    public boolean isCancelled() {
      return decided && call.reply().isHead();
    }

    @Override
    public void write(int oneByte) {
      write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      if (entry != null) {
        entry.write(bytes, offset, length);
      }
      // A slow viewer holds no worker, and a long film lets segments have their turn.
      ticket.release();
      call.reply().write(bytes, offset, length);
      call.reply().flush();
      ticket.acquire(call.reply()::isAbandoned);
    }

    void commit() {
      if (entry != null) {
        entry.commit();
      }
    }

    @Override
    public void close() {
      if (entry != null) {
        entry.close();
      }
    }
  }
}
