package dev.streamfit.proxy.pages;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.SharedJobs;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.request.NodeServices;
import dev.streamfit.proxy.request.RequestContext;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Serves posters. They wait in a line of their own, so that a folder of them delays no viewer. */
public final class Posters {
  /** Asks for a file's poster. */
  public static final String PARAMETER = "sf_poster";

  private static final String VERSION = "poster 1";
  private static final String TYPE = "image/jpeg";
  private static final String ADAPTATION = "mode=poster";

  /** Each holds a thread. Chosen as a few screens full, and a quarter of the threads. */
  private static final int MAX_WAITING = 256;

  /** How long a poster waits for an idle worker before it queues like any job. A chosen value. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final NodeServices node;
  private final SharedJobs<byte[]> jobs;
  private final Semaphore places = new Semaphore(MAX_WAITING);
  private final Semaphore turns;

  public Posters(NodeServices node) {
    this.node = node;
    jobs = new SharedJobs<>(node.workers, node.jobThreads);
    turns = new Semaphore(Math.max(1, node.workers.count() / 2), true);
  }

  public void serve(RequestContext context) {
    OriginFile file =
        context
            .with(context.viewer().guardedAgainstEndless())
            .openFile(context.request().originTarget());
    String key = Digests.ofParts(VERSION, file.identity());
    if (context.sendCached(key, file.head())) {
      return;
    }
    if (!places.tryAcquire()) {
      throw HttpFailure.busy();
    }
    byte[] poster;
    try {
      // This downloads the file if the origin has no Range, which must not hold a turn.
      file.sizeBytes();
      poster = makeInTurn(context, file, key);
    } catch (InterruptedException e) {
      throw HttpFailure.interrupted(e);
    } finally {
      places.release();
    }
    context.describe(file.head(), ADAPTATION, CacheStatus.MISS);
    context.reply().send(TYPE, poster);
  }

  private byte[] makeInTurn(RequestContext context, OriginFile file, String key)
      throws InterruptedException {
    while (!turns.tryAcquire(WorkerPool.POLL_INTERVAL_MS, TimeUnit.MILLISECONDS)) {
      requireViewer(context);
    }
    try {
      long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
      // Past its patience it still lets every waiting job go first, and so never fills the queue.
      while (!node.workers.hasIdle()
          && (System.nanoTime() - deadlineNanos < 0
              || node.workers.waiting() > 0
              || node.config.queue == 0)) {
        requireViewer(context);
        Thread.sleep(WorkerPool.POLL_INTERVAL_MS);
      }
      Function<JobControl, byte[]> work =
          control -> store(file, key, PosterPicker.jpeg(file, control));
      return jobs.await(key, context.viewer().demand().shared(work), context.reply()::isAbandoned)
          .value();
    } finally {
      turns.release();
    }
  }

  private static void requireViewer(RequestContext context) {
    if (context.reply().isAbandoned()) {
      throw HttpFailure.clientLeft(null);
    }
  }

  private byte[] store(OriginFile file, String key, byte[] poster) {
    if (file.isStorable()) {
      try (DiskCache.Writer entry = node.cache.create(key, TYPE, ADAPTATION)) {
        entry.write(poster, 0, poster.length);
        entry.commit();
      }
    }
    return poster;
  }
}
