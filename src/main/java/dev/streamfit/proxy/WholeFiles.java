package dev.streamfit.proxy;

import dev.streamfit.adapt.Analysis;
import dev.streamfit.adapt.Listener;
import dev.streamfit.adapt.Outline;
import dev.streamfit.adapt.Output;
import dev.streamfit.adapt.OutputFormat;
import dev.streamfit.adapt.Result;
import dev.streamfit.adapt.Settings;
import dev.streamfit.adapt.Target;
import dev.streamfit.adapt.Transcoder;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.segment.Effort;
import dev.streamfit.proxy.segment.TsCut;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Transcodes a whole file, and sends it while it is made. */
final class WholeFiles {
  private final Findings findings;
  private final Workshop workshop;
  private final Workers workers;
  private final DiskCache cache;
  private final Engine engine;
  private final Metrics metrics;

  WholeFiles(
      Findings findings,
      Workshop workshop,
      Workers workers,
      DiskCache cache,
      Engine engine,
      Metrics metrics) {
    this.findings = findings;
    this.workshop = workshop;
    this.workers = workers;
    this.cache = cache;
    this.engine = engine;
    this.metrics = metrics;
  }

  void serve(Call call, OriginFiles.OriginFile file) {
    int kbps = call.request().kbps();
    String key = Digests.ofParts(engine.version(), file.identity(), kbps);
    if (workshop.sendCached(call.reply(), key, file.head())) {
      return;
    }
    Outline outline = Films.outline(findings, call, file);
    if (outline.bitsPerSecond() > 0 && outline.bitsPerSecond() <= 1000.0 * kbps) {
      throw new PassInstead(Obstacle.FITS);
    }
    try (Workers.Ticket ticket = workers.admitStream();
        Transmission out = new Transmission(call, file, key, ticket)) {
      ticket.begin(call.reply()::isAbandoned);
      Effort effort = new Effort(ticket.shouldHurry(), () -> false);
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
      metrics.noteTranscode(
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
  private final class Transmission extends OutputStream implements Listener {
    private final Call call;
    private final OriginFiles.OriginFile file;
    private final String key;
    private final Workers.Ticket ticket;
    private final OutputFormat format;
    private DiskCache.@Nullable Writer entry;
    private boolean decided;

    Transmission(Call call, OriginFiles.OriginFile file, String key, Workers.Ticket ticket) {
      this.call = call;
      this.file = file;
      this.key = key;
      this.ticket = ticket;
      format =
          TsCut.recognises(file.head().bytes()) ? OutputFormat.TS : OutputFormat.FRAGMENTED_MP4;
    }

    @Override
    public void onStart(Analysis analysis) {
      String type = format == OutputFormat.TS ? MediaTypes.TS : MediaTypes.MP4;
      String adaptation =
          Adaptation.of(analysis.chosen(), call.request().kbps())
              + Adaptation.leftOut(analysis.leftOut());
      HeaderMap headers = call.reply().headers();
      file.head().bequeath(headers);
      headers
          .put(Headers.CONTENT_TYPE, type)
          .put(Adaptation.HEADER, adaptation)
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
      ticket.pause();
      call.reply().write(bytes, offset, length);
      call.reply().flush();
      ticket.begin(call.reply()::isAbandoned);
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
