package dev.streamfit.proxy;

import dev.streamfit.proxy.segment.Effort;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Answers with a piece of work: from the cache, from a job under way, or from a new one. */
final class Workshop implements AutoCloseable {
  /** No viewer waits for a prefetch, so only this ends a download that trickles. */
  private static final Duration PREFETCH_DOWNLOAD_TIME = Duration.ofSeconds(4);

  private final DiskCache cache;
  private final Workers workers;
  private final SharedJobs<Work.Made> jobs;
  private final ExecutorService lookAhead;
  private final boolean prefetch;
  private final Metrics metrics;
  private final LinkReports linkReports = new LinkReports();
  private volatile boolean closed;

  Workshop(
      DiskCache cache,
      Workers workers,
      ExecutorService threads,
      boolean prefetch,
      Metrics metrics) {
    this.cache = cache;
    this.workers = workers;
    jobs = new SharedJobs<>(workers, threads);
    lookAhead = Threads.upTo(workers.count(), "prefetch");
    this.prefetch = prefetch && cache.capBytes() > 0;
    this.metrics = metrics;
    metrics.watchWaiters(jobs);
  }

  /** Answers a call with the work that {@code orders} makes of its request. */
  void serve(Call call, Function<Request, Work> orders) {
    Work work = orders.apply(call.request());
    work.next().ifPresent(next -> linkReports.follow(call, next));
    Reply reply = call.reply();
    Interest interest = call.viewer().interest();
    if (!sendCached(reply, work.key(), work.source())) {
      fetchAhead(work);
      SharedJobs.Outcome<Work.Made> outcome =
          jobs.await(work.key(), interest.shared(effort -> make(work, effort)), reply::isAbandoned);
      Work.Made made = outcome.value();
      work.source().bequeath(reply.headers());
      if (!made.worthKeeping()) {
        CacheRules.replace(reply.headers(), "no-store");
      }
      reply
          .headers()
          .put(Adaptation.HEADER, made.adaptation())
          .put(CacheStatus.HEADER, outcome.shared() ? CacheStatus.COLLAPSED : CacheStatus.MISS);
      reply.send(made.contentType(), made.body().array());
    }
    if (prefetch && work.storable() && !reply.isHead()) {
      work.next().ifPresent(next -> makeAhead(interest, () -> orders.apply(next)));
    }
  }

  /** Answers from the cache, and says whether that was possible. */
  boolean sendCached(Reply reply, String key, Fetched source) {
    try (DiskCache.Hit hit = cache.open(key)) {
      if (hit != null) {
        CacheFile about = hit.about();
        source.bequeath(reply.headers());
        reply
            .headers()
            .put(Adaptation.HEADER, about.adaptation())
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
  private void fetchAhead(Work work) {
    if (!jobs.isUnderWay(work.key())) {
      work.source().bytes();
    }
  }

  private Work.Made make(Work work, Effort effort) {
    Work.Made made = work.maker().apply(effort);
    if (work.storable() && made.worthKeeping()) {
      try (DiskCache.Writer entry =
          cache.create(work.key(), made.contentType(), made.adaptation())) {
        entry.write(made.body().array(), 0, made.body().capacity());
        entry.commit();
      }
    }
    return made;
  }

  private void makeAhead(Interest interest, Supplier<Work> order) {
    Runnable task =
        () -> {
          long deadlineNanos = System.nanoTime() + PREFETCH_DOWNLOAD_TIME.toNanos();
          interest.holdWhile(() -> !closed && System.nanoTime() - deadlineNanos < 0);
          try {
            Work work = order.get();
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
        lookAhead.execute(task);
      }
    } catch (RejectedExecutionException e) {
      // As many are being made ahead as there are workers.
    }
  }

  @Override
  public void close() {
    closed = true;
    Threads.stop(lookAhead);
  }
}
