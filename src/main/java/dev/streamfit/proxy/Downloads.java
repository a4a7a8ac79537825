package dev.streamfit.proxy;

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
final class Downloads implements AutoCloseable {
  private static final long LOOK_EVERY_MS = 500;

  private final Set<Download> open = ConcurrentHashMap.newKeySet();
  private final LongAdder receivedBytes = new LongAdder();
  private final LongAdder abandoned = new LongAdder();
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(Threads.named("downloads"));

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with its executor.
  Downloads() {
    watcher.scheduleWithFixedDelay(
        () -> open.forEach(Download::cutOffIfUnwanted),
        LOOK_EVERY_MS,
        LOOK_EVERY_MS,
        TimeUnit.MILLISECONDS);
  }

  /** Registers a request that {@code abort} closes the connection of. The caller closes it. */
  Download start(Interest interest, Runnable abort) {
    if (interest.hasLapsed()) {
      throw HttpFailure.clientLeft(null);
    }
    Download download = new Download(interest, abort);
    open.add(download);
    return download;
  }

  int openCount() {
    return open.size();
  }

  long receivedBytes() {
    return receivedBytes.sum();
  }

  long abandonedCount() {
    return abandoned.sum();
  }

  @Override
  public void close() {
    Threads.stop(watcher);
  }

  /** One request and its answer. */
  final class Download implements Closeable {
    private final Interest interest;
    private final Runnable abort;
    private volatile boolean cutOff;

    private Download(Interest interest, Runnable abort) {
      this.interest = interest;
      this.abort = abort;
    }

    private void cutOffIfUnwanted() {
      if (interest.hasLapsed() && open.contains(this)) {
        cutOff = true;
        abandoned.increment();
        close();
      }
    }

    /** A failure that comes from being cut off is not the origin's. */
    void failIfCutOff(Exception cause) {
      if (cutOff) {
        throw HttpFailure.clientLeft(cause);
      }
    }

    /** The answer's body, counted. */
    InputStream watching(InputStream body) {
      return new ProxyInputStream(body) {
        @Override
        protected void afterRead(int count) throws IOException {
          if (count < 0 && cutOff) {
            // A body that ends with its connection must not pass for whole.
            throw HttpFailure.clientLeft(null);
          }
          receivedBytes.add(Math.max(0, count));
        }

        @Override
        protected void handleIOException(IOException e) throws IOException {
          failIfCutOff(e);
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
