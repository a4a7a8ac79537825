package dev.streamfit.media.read;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Readers that stand where a window ended. The next window goes on with one, and so neither reads
 * the file's index again nor decodes again from the key frame before it.
 */
public final class IdleReaders implements AutoCloseable {
  /**
   * A chosen bound on memory: a decoder holds a dozen pictures, and this is four decoders of 1080p.
   */
  private static final int MAX_PIXELS = 4 * 1920 * 1088;

  /** However small its pictures, a reader has threads and an index. */
  private static final int MIN_PIXELS = MAX_PIXELS / 8;

  /** Chosen: a few segments' time, after which the viewer has paused or left. */
  private static final Duration LIFETIME = Duration.ofSeconds(20);

  private record Idle(String identity, FrameReader reader, long sinceNanos) {
    long pixels() {
      return Math.max(MIN_PIXELS, reader.info().size().pixels());
    }
  }

  private final List<Idle> oldestFirst = new ArrayList<>();
  private boolean closed;

  /** A reader of the file, if possible one that stands at the time; null if there is none. */
  synchronized @Nullable FrameReader take(String identity, long timeUs) {
    Idle best =
        oldestFirst.stream()
            .filter(idle -> idle.identity.equals(identity))
            .min(Comparator.comparing(idle -> !idle.reader.standsAt(timeUs)))
            .orElse(null);
    oldestFirst.remove(best);
    return best == null ? null : best.reader;
  }

  synchronized void park(String identity, FrameReader reader) {
    oldestFirst.add(new Idle(identity, reader, System.nanoTime()));
    trim();
    CompletableFuture.delayedExecutor(LIFETIME.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
        .execute(this::trim);
  }

  private synchronized void trim() {
    while (!oldestFirst.isEmpty()
        && (closed
            || oldestFirst.stream().mapToLong(Idle::pixels).sum() > MAX_PIXELS
            || System.nanoTime() - oldestFirst.get(0).sinceNanos >= LIFETIME.toNanos())) {
      oldestFirst.remove(0).reader.release();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    trim();
  }
}
