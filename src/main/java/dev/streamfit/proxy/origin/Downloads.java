package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ThreadPools;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * The open requests to servers. One that nobody wants any more is cut off from here, since its own
 * thread may be waiting for a silent origin.
 */
public final class Downloads implements AutoCloseable {
  private static final long POLL_INTERVAL_MS = 500;

  private final Set<Download> open = ConcurrentHashMap.newKeySet();
  private final LongAdder receivedBytes = new LongAdder();
  private final LongAdder abandoned = new LongAdder();
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(ThreadPools.named("downloads"));

  @SuppressWarnings("FutureReturnValueIgnored")
  public // It ends with its executor.
  Downloads() {
    watcher.scheduleWithFixedDelay(
        () -> open.forEach(Download::abortIfUnwanted),
        POLL_INTERVAL_MS,
        POLL_INTERVAL_MS,
        TimeUnit.MILLISECONDS);
  }

  /** Registers a request that {@code abort} closes the connection of. The caller closes it. */
  Download start(DownloadDemand interest, Runnable abort) {
    if (interest.isAbandoned()) {
      throw HttpFailure.clientLeft(null);
    }
    Download download = new Download(interest, abort);
    open.add(download);
    return download;
  }

  public int openCount() {
    return open.size();
  }

  public long receivedBytes() {
    return receivedBytes.sum();
  }

  public long abandonedCount() {
    return abandoned.sum();
  }

  @Override
  public void close() {
    ThreadPools.stop(watcher);
  }

  /** One request and its answer. */
  final class Download implements Closeable {
    private final DownloadDemand demand;
    private final Runnable abort;
    private volatile boolean aborted;

    private Download(DownloadDemand interest, Runnable abort) {
      this.demand = interest;
      this.abort = abort;
    }

    private void abortIfUnwanted() {
      if (demand.isAbandoned() && open.contains(this)) {
        aborted = true;
        abandoned.increment();
        close();
      }
    }

    /** A failure that comes from being cut off is not the origin's. */
    void failIfAborted(Exception cause) {
      if (aborted) {
        throw HttpFailure.clientLeft(cause);
      }
    }

    /** The answer's body, counted. */
    InputStream counting(InputStream body) {
      return new ProxyInputStream(body) {
        @Override
        protected void afterRead(int count) throws IOException {
          if (count < 0 && aborted) {
            // A body that ends with its connection must not pass for whole.
            throw HttpFailure.clientLeft(null);
          }
          receivedBytes.add(Math.max(0, count));
        }

        @Override
        protected void handleIOException(IOException e) throws IOException {
          failIfAborted(e);
          throw e;
        }
      };
    }

    @Override
    public void close() {
      open.remove(this);
      abort.run();
    }
  }
}
