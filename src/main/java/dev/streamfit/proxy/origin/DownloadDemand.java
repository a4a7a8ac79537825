package dev.streamfit.proxy.origin;

import dev.streamfit.packaging.JobControl;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Whether anyone still wants what is fetched in one viewer's name: the viewer, others who share
 * work that the viewer started, or the prefetcher.
 */
public final class DownloadDemand {
  /** Asking costs a look at the viewer's socket, which a request that is quick can do without. */
  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final List<BooleanSupplier> conditions = new CopyOnWriteArrayList<>();
  private final long startNanos = System.nanoTime();

  /** Keeps the downloads going for as long as a condition holds. It must not block. */
  public void keepWhile(BooleanSupplier wanted) {
    conditions.add(wanted);
  }

  boolean isAbandoned() {
    return System.nanoTime() - startNanos > GRACE_NANOS
        && conditions.stream().noneMatch(BooleanSupplier::getAsBoolean);
  }

  /** Work that goes on downloading for whoever shares it, also once this viewer has left. */
  public <T> Function<JobControl, T> shared(Function<JobControl, T> work) {
    return effort -> {
      keepWhile(() -> !effort.cancelled().getAsBoolean());
      return work.apply(effort);
    };
  }
}
