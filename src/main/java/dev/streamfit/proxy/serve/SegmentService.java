package dev.streamfit.proxy.serve;

import dev.streamfit.proxy.auto.ThroughputReports;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.SharedJobs;
import dev.streamfit.proxy.origin.DownloadDemand;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.NodeServices;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.serve.SegmentJob.Body;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;

/** Serves a segment: from the cache, from a job that is running, or from a new one. */
final class SegmentService implements AutoCloseable {
  /** No viewer waits for a prefetch, so this ends a slow one. Chosen as about one segment. */
  private static final Duration PREFETCH_DOWNLOAD_TIME = Duration.ofSeconds(4);

  private final NodeServices node;
  private final SharedJobs<Body> jobs;
  private final SharedJobs<Body> lightJobs;
  private final ExecutorService prefetchThreads;
  private final ThroughputReports throughputReports = new ThroughputReports();
  private volatile boolean closed;

  SegmentService(NodeServices node) {
    this.node = node;
    jobs = new SharedJobs<>(node.workers, node.jobThreads);
    lightJobs = new SharedJobs<>(node.lightWorkers, node.jobThreads);
    prefetchThreads = ThreadPools.rejecting(2 * node.workers.count(), "prefetch");
    node.metrics.gauge("streamfit.segment.waiters", () -> jobs.waiters() + lightJobs.waiters());
  }

  void serve(SegmentSource source) {
    RequestContext context = source.context;
    Viewer viewer = context.viewer();
    Reply reply = context.reply();
    boolean auto = context.request().isAuto();

    // Parse and check the URL, and settle the rate.
    double known = source.durationSeconds();
    double seconds = auto && known <= 0 ? viewer.hints().segmentSeconds().orElse(0) : known;
    Request request =
        auto
            ? node.autoRates.choose(context.request(), viewer, reply, seconds, source::qualityCurve)
            : context.request();
    boolean sent = false;
    try {
      // Fetch before looking in the cache, so that the origin decides who may have the segment.
      SegmentJob job = source.fetch(request);
      job.next().ifPresent(next -> throughputReports.track(viewer, reply, request, next));
      if (!context.sendCached(job.key(), job.origin())) {
        // Transcode, pack and store, once for all who wait; then reply.
        SharedJobs.Outcome<Body> made =
            makeAndStore(
                source.isLight(request) ? lightJobs : jobs,
                job,
                viewer.demand(),
                reply::isAbandoned);
        Body body = made.value();
        context.describe(
            job.origin(),
            body.adaptation(),
            made.shared() ? CacheStatus.COLLAPSED : CacheStatus.MISS);
        if (body.fallback()) {
          CacheRules.override(reply.headers(), "no-store");
        }
        reply.send(body.contentType(), body.bytes().array());
      }
      sent = true;
      if (job.storable()) {
        job.next().ifPresent(next -> startPrefetch(source, next));
      }
    } finally {
      if (auto) {
        node.autoRates.recordSent(request, viewer, reply, seconds, sent);
      }
    }
  }

  private SharedJobs.Outcome<Body> makeAndStore(
      SharedJobs<Body> pool, SegmentJob job, DownloadDemand demand, BooleanSupplier abandoned) {
    if (!pool.isRunning(job.key())) {
      // Downloads a body that was not kept, since a worker must not wait for the origin.
      job.origin().bytes();
    }
    return pool.await(
        job.key(), demand.shared(job.maker().andThen(body -> store(job, body))), abandoned);
  }

  private Body store(SegmentJob job, Body body) {
    if (job.storable() && !body.fallback()) {
      try (DiskCache.Writer entry =
          node.cache.create(job.key(), body.contentType(), body.adaptation())) {
        entry.write(body.bytes().array(), 0, body.bytes().capacity());
        entry.commit();
      }
    }
    return body;
  }

  /** Makes a segment that a player will ask for, if a worker is free. */
  void startPrefetch(SegmentSource source, Request next) {
    try {
      if (node.config.prefetch
          && node.cache.capBytes() > 0
          && !source.context.reply().isHead()
          && node.workers.hasIdle()) {
        prefetchThreads.execute(() -> prefetch(source, next));
      }
    } catch (RejectedExecutionException e) {
      // Each worker already has its video and its audio to make ahead.
    }
  }

  private void prefetch(SegmentSource source, Request next) {
    DownloadDemand demand = source.context.viewer().demand();
    long deadlineNanos = System.nanoTime() + PREFETCH_DOWNLOAD_TIME.toNanos();
    demand.keepWhile(() -> !closed && System.nanoTime() - deadlineNanos < 0);
    try {
      SegmentJob job = source.fetch(next);
      if (job.storable() && !node.cache.contains(job.key()) && node.workers.hasIdle()) {
        // It gives way as soon as anything that a viewer waits for has to queue.
        makeAndStore(
            source.isLight(next) ? lightJobs : jobs,
            job,
            demand,
            () -> closed || node.workers.waiting() > 0);
        node.metrics.countPrefetch();
      }
    } catch (RuntimeException e) {
      // The viewer's own request, if it comes, will meet this failure and report it.
    }
  }

  @Override
  public void close() {
    closed = true;
    ThreadPools.stop(prefetchThreads);
  }
}
