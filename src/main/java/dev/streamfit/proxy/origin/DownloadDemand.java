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
  /** A check polls the viewer's socket, so quick requests are spared it. A chosen value. */
  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final List<BooleanSupplier> conditions = new CopyOnWriteArrayList<>();
  private final long startNanos = System.nanoTime();

  /** Keeps the downloads going while a condition holds. The condition must not block. */
  public void keepWhile(BooleanSupplier wanted) {
    conditions.add(wanted);
  }

  boolean isAbandoned() {
    return System.nanoTime() - startNanos > GRACE_NANOS
        && conditions.stream().noneMatch(BooleanSupplier::getAsBoolean);
  }

  /** Wraps a shared job, so that its downloads go on for others after this viewer has left. */
  public <T> Function<JobControl, T> shared(Function<JobControl, T> work) {
    return control -> {
      keepWhile(() -> !control.cancelled().getAsBoolean());
      return work.apply(control);
    };
  }
}
