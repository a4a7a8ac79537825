package dev.streamfit.proxy.serve;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.Urls;
import dev.streamfit.media.Container;
import dev.streamfit.packaging.mp4.DurationStamper;
import dev.streamfit.packaging.source.TsSegment;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.FileClient;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.PlainFile;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Result;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import io.undertow.util.Headers;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Transcodes a whole file, and passes the output to the viewer and the cache as it is made. That
 * has no ranges, so a player that can is sent to the file's HLS, and any other range is answered
 * with the whole.
 */
final class WholeFileTranscode extends OutputStream implements Listener {
  private final RequestContext context;
  private final Reply reply;
  private final OriginFile file;
  private final String key;
  private final boolean transportStream;
  private final WorkerPool.Ticket ticket;
  private final List<Consumer<byte[]>> receivers = new ArrayList<>();
  private DiskCache.@Nullable Writer entry;
  private long durationUs;
  private boolean started;

  private WholeFileTranscode(RequestContext context, OriginFile file, String key) {
    this.context = context;
    this.file = file;
    this.key = key;
    reply = context.reply();
    transportStream = TsSegment.recognises(file.head().bytes());
    ticket = context.node().workers.admitWholeFile();
  }

  static void serve(RequestContext context, OriginFile file) {
    int kbps = context.request().kbps();
    String key = Digests.ofParts(context.engine().version(), file.identity(), kbps);
    if (context.sendCached(key, file.head())) {
      return;
    }
    SourceInfo info = PlainFile.probe(context, file);
    if (info.bitsPerSecond() > 0 && info.bitsPerSecond() <= 1000.0 * kbps) {
      PassThrough.relayUnadapted(context, AdaptationHeader.passThrough(PassThroughReason.FITS));
      return;
    }
    FileClient client = FileClient.of(context.viewer().forwarded());
    String hls =
        Urls.withParameters(
            context.request().path() + "/master.m3u8", context.request().originQuery());
    if (client.takesHls() && isServed(context, Request.parse(hls))) {
      context.reply().redirect(context.redirectTarget(hls));
      return;
    }
    try (WholeFileTranscode transcode = new WholeFileTranscode(context, file, key)) {
      transcode.run(info, kbps);
    } catch (StreamfitException e) {
      if (e.kind() != Kind.CANCELLED || !context.reply().isHead()) {
        throw e;
      }
    }
    context.reply().finish();
  }

  private static boolean isServed(RequestContext context, Request master) {
    return Route.of(master) == Route.FILE_MANIFEST || ParentFile.exists(context.with(master));
  }

  private void run(SourceInfo info, int kbps) {
    durationUs = info.durationUs();
    ticket.acquire(reply::isAbandoned);
    boolean hurried = ticket.shouldHurry();
    Target target = new Target.TotalRate(BitRate.ofKbps(kbps));
    Settings settings = context.engine().settings().withTarget(target).withHurry(hurried);
    Container format = transportStream ? Container.TS : Container.FRAGMENTED_MP4;
    long startNanos = System.nanoTime();
    Result result =
        Transcoder.transcode(
            file.toReadWhole(), Output.of(file.name(), this, format), settings, this);
    if (result.cutShort() && result.durationUs() < info.durationUs() - Times.US_PER_SECOND) {
      throw new HttpFailure(502, file.name() + ": is cut short");
    }
    double rateError =
        result.totalBytes()
                * BitRate.KILOBITS_PER_BYTE
                / Times.seconds(Math.max(1, result.durationUs()))
                / kbps
            - 1;
    ProxyMetrics metrics = context.node().metrics;
    metrics.recordTranscode(
        file.name(), kbps, hurried, result.analysis().chosen(), rateError, startNanos);
    if (entry != null) {
      entry.commit();
    }
  }

  @Override
  public void onStart(Analysis analysis) {
    String type = transportStream ? MediaTypes.TS : MediaTypes.MP4;
    String adaptation =
        AdaptationHeader.of(analysis.chosen(), context.request().kbps())
            + AdaptationHeader.leftOut(analysis.leftOut());
    if (file.isStorable()) {
      DiskCache.Writer writer = context.node().cache.create(key, type, adaptation);
      entry = writer;
      addReceiver(false, bytes -> writer.write(bytes, 0, bytes.length));
    }
    context.describe(file.head(), adaptation, CacheStatus.MISS);
    reply.headers().put(Headers.CONTENT_TYPE, type).put(Headers.ACCEPT_RANGES, "none");
    reply.leaveLengthOpen();
    boolean durationInTracks =
        isStamped() && FileClient.of(context.viewer().forwarded()).demuxesWithFfmpeg();
    if (durationInTracks) {
      // Apple's players would show twice the length, if a cache handed these bytes on.
      CacheRules.override(reply.headers(), "no-store");
    }
    addReceiver(durationInTracks, bytes -> reply.write(bytes, 0, bytes.length));
    started = true;
  }

  private boolean isStamped() {
    return !transportStream && durationUs > 0;
  }

  private void addReceiver(boolean durationInTracks, Consumer<byte[]> receiver) {
    receivers.add(
        isStamped()
            ? new DurationStamper(durationUs, durationInTracks, receiver)::write
            : receiver);
  }

  /** A HEAD request needs only the plan. */
  @Override
  public boolean isCancelled() {
    return started && reply.isHead();
  }

  @Override
  public void write(int oneByte) {
    write(new byte[] {(byte) oneByte}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    byte[] next = Arrays.copyOfRange(bytes, offset, offset + length);
    // A slow viewer holds no worker, and a long file lets segments have their turn.
    ticket.release();
    receivers.forEach(receiver -> receiver.accept(next));
    reply.flush();
    ticket.acquire(reply::isAbandoned);
  }

  @Override
  public void close() {
    if (entry != null) {
      entry.close();
    }
    ticket.close();
  }
}
