package dev.streamfit.proxy;

import dev.streamfit.proxy.segment.Effort;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Whether anyone still wants what is fetched in one viewer's name: the viewer, others who share
 * work that the viewer started, or the prefetcher.
 */
final class Interest {
  /** Asking costs a look at the viewer's socket, which a request that is quick can do without. */
  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final List<BooleanSupplier> holders = new CopyOnWriteArrayList<>();
  private final long startNanos = System.nanoTime();

  /** Keeps the downloads going for as long as a condition holds. It must not block. */
  void holdWhile(BooleanSupplier wanted) {
    holders.add(wanted);
  }

  boolean hasLapsed() {
    return System.nanoTime() - startNanos > GRACE_NANOS
        && holders.stream().noneMatch(BooleanSupplier::getAsBoolean);
  }

  /** Work that goes on downloading for whoever shares it, also once this viewer has left. */
  <T> Function<Effort, T> shared(Function<Effort, T> work) {
    return effort -> {
      holdWhile(() -> !effort.cancelled().getAsBoolean());
      return work.apply(effort);
    };
  }
}
