package dev.streamfit.proxy.serve;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.auto.ThroughputReports;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.proxy.jobs.CacheEntryHeader;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.SharedJobs;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.DownloadDemand;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.request.RequestContext;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Answers with a piece of work: from the cache, from a job under way, or from a new one. */
final class SegmentService implements AutoCloseable {
  /** No viewer waits for a prefetch, so only this ends a download that trickles. */
  private static final Duration PREFETCH_DOWNLOAD_TIME = Duration.ofSeconds(4);

  private final DiskCache cache;
  private final WorkerPool workers;
  private final SharedJobs<SegmentJob.Body> jobs;
  private final ExecutorService prefetchThreads;
  private final boolean prefetch;
  private final ProxyMetrics metrics;
  private final ThroughputReports throughputReports = new ThroughputReports();
  private volatile boolean closed;

  SegmentService(
      DiskCache cache,
      WorkerPool workers,
      ExecutorService threads,
      boolean prefetch,
      ProxyMetrics metrics) {
    this.cache = cache;
    this.workers = workers;
    jobs = new SharedJobs<>(workers, threads);
    prefetchThreads = ThreadPools.rejecting(workers.count(), "prefetch");
    this.prefetch = prefetch && cache.capBytes() > 0;
    this.metrics = metrics;
    metrics.watchWaiters(jobs);
  }

  /** Answers a call with the work that {@code orders} makes of its request. */
  void serve(RequestContext call, Function<Request, SegmentJob> orders) {
    SegmentJob work = orders.apply(call.request());
    work.next().ifPresent(next -> throughputReports.track(call, next));
    Reply reply = call.reply();
    DownloadDemand interest = call.viewer().demand();
    if (!sendCached(reply, work.key(), work.source())) {
      fetchAhead(work);
      SharedJobs.Outcome<SegmentJob.Body> outcome =
          jobs.await(work.key(), interest.shared(effort -> make(work, effort)), reply::isAbandoned);
      SegmentJob.Body made = outcome.value();
      work.source().copyCacheHeaders(reply.headers());
      if (!made.worthKeeping()) {
        CacheRules.override(reply.headers(), "no-store");
      }
      reply
          .headers()
          .put(AdaptationHeader.HEADER, made.adaptation())
          .put(CacheStatus.HEADER, outcome.shared() ? CacheStatus.COLLAPSED : CacheStatus.MISS);
      reply.send(made.contentType(), made.body().array());
    }
    if (prefetch && work.storable() && !reply.isHead()) {
      work.next().ifPresent(next -> makeAhead(interest, () -> orders.apply(next)));
    }
  }

  /** Answers from the cache, and says whether that was possible. */
  boolean sendCached(Reply reply, String key, FetchedResource source) {
    try (DiskCache.Hit hit = cache.open(key)) {
      if (hit != null) {
        CacheEntryHeader about = hit.header();
        source.copyCacheHeaders(reply.headers());
        reply
            .headers()
            .put(AdaptationHeader.HEADER, about.adaptation())
            .put(CacheStatus.HEADER, CacheStatus.hit(source));
        reply.send(
            about.contentType(),
            about.bodyDigest(),
            hit.file(),
            about.bodyOffset(),
            about.bodyBytes());
      }
      return hit != null;
    }
  }

  /**
   * A worker must not wait for the origin, to which a job would go for a body that was not kept.
   */
  private void fetchAhead(SegmentJob work) {
    if (!jobs.isRunning(work.key())) {
      work.source().bytes();
    }
  }

  private SegmentJob.Body make(SegmentJob work, JobControl effort) {
    SegmentJob.Body made = work.maker().apply(effort);
    if (work.storable() && made.worthKeeping()) {
      try (DiskCache.Writer entry =
          cache.create(work.key(), made.contentType(), made.adaptation())) {
        entry.write(made.body().array(), 0, made.body().capacity());
        entry.commit();
      }
    }
    return made;
  }

  private void makeAhead(DownloadDemand interest, Supplier<SegmentJob> order) {
    Runnable task =
        () -> {
          long deadlineNanos = System.nanoTime() + PREFETCH_DOWNLOAD_TIME.toNanos();
          interest.keepWhile(() -> !closed && System.nanoTime() - deadlineNanos < 0);
          try {
            SegmentJob work = order.get();
            if (work.storable() && !cache.contains(work.key()) && workers.hasIdle()) {
              fetchAhead(work);
              // It gives way as soon as anything that a viewer waits for has to queue.
              jobs.await(
                  work.key(),
                  interest.shared(effort -> make(work, effort)),
                  () -> closed || workers.waiting() > 0);
              metrics.countPrefetch();
            }
          } catch (RuntimeException e) {
            // The viewer's own request, if it comes, will meet this failure and report it.
          }
        };
    try {
      if (workers.hasIdle()) {
        prefetchThreads.execute(task);
      }
    } catch (RejectedExecutionException e) {
      // As many are being made ahead as there are workers.
    }
  }

  @Override
  public void close() {
    closed = true;
    ThreadPools.stop(prefetchThreads);
  }
}
