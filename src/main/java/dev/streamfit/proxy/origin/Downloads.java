package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ThreadPools;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.LongAdder;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * The open requests to origins. This aborts those that nobody wants any more, since their own
 * threads may be blocked on a silent origin.
 */
public final class Downloads implements AutoCloseable {
  private static final long POLL_INTERVAL_MS = 500;

  private final Set<Download> open = ConcurrentHashMap.newKeySet();
  private final LongAdder receivedBytes = new LongAdder();
  private final LongAdder abandoned = new LongAdder();
  private final ExecutorService watcher =
      ThreadPools.every(
          POLL_INTERVAL_MS, "downloads", () -> open.forEach(Download::abortIfUnwanted));

  /**
   * How far one has come.
   *
   * @param path the proxy's own, without a query
   */
  public record Progress(String path, long receivedBytes, double seconds) {}

  /** Registers a request, whose connection {@code abort} closes. The caller closes the result. */
  Download start(String path, DownloadDemand demand, Runnable abort) {
    if (demand.isAbandoned()) {
      throw HttpFailure.clientLeft(null);
    }
    Download download = new Download(path, demand, abort);
    open.add(download);
    return download;
  }

  /** The oldest first. */
  public List<Progress> inProgress() {
    long nowNanos = System.nanoTime();
    return open.stream()
        .map(
            each ->
                new Progress(each.path, each.ownBytes.sum(), (nowNanos - each.startNanos) / 1e9))
        .sorted(Comparator.comparingDouble(Progress::seconds).reversed())
        .toList();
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

  /** One request and its response. */
  final class Download implements Closeable {
    private final String path;
    private final long startNanos = System.nanoTime();
    private final LongAdder ownBytes = new LongAdder();
    private final DownloadDemand demand;
    private final Runnable abort;
    private volatile boolean aborted;

    private Download(String path, DownloadDemand demand, Runnable abort) {
      this.path = path;
      this.demand = demand;
      this.abort = abort;
    }

    private void abortIfUnwanted() {
      if (demand.isAbandoned() && open.contains(this)) {
        aborted = true;
        abandoned.increment();
        close();
      }
    }

    /** A failure that our own abort caused is not the origin's fault. */
    void failIfAborted(Exception cause) {
      if (aborted) {
        throw HttpFailure.clientLeft(cause);
      }
    }

    /** Wraps the body, to count its bytes and to report an abort. */
    InputStream counting(InputStream body) {
      return new ProxyInputStream(body) {
        @Override
        protected void afterRead(int count) throws IOException {
          if (count < 0 && aborted) {
            // A body that ends with its connection must not pass for whole.
            throw HttpFailure.clientLeft(null);
          }
          receivedBytes.add(Math.max(0, count));
          ownBytes.add(Math.max(0, count));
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
