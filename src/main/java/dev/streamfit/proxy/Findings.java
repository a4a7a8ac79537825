package dev.streamfit.proxy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.adapt.Outline;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.proxy.segment.Effort;
import dev.streamfit.proxy.segment.Film;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Remembers what has been worked out about sources, and shares the work among those who ask at
 * once.
 */
final class Findings {
  private static final long MEMORY_BYTES = 128_000_000;
  private static final int USUAL_BYTES = 2000;
  private static final int BYTES_PER_LISTED_FRAME = 40;

  private final SharedJobs<Object> jobs;

  // Kept for as long as it is used: a live rendition must not change between reloads.
  private final Cache<String, Object> known =
      Caffeine.newBuilder()
          .maximumWeight(MEMORY_BYTES)
          .weigher((String key, Object value) -> weight(value))
          .expireAfterAccess(Duration.ofMinutes(30))
          .executor(Runnable::run)
          .build();

  Findings(Workers workers, ExecutorService threads) {
    jobs = new SharedJobs<>(workers, threads);
  }

  private static int weight(Object value) {
    Object held = value instanceof Film film ? film.outline() : value;
    return USUAL_BYTES
        + (held instanceof Outline outline
            ? BYTES_PER_LISTED_FRAME * outline.frames().entries().size()
            : 0);
  }

  /** The finding of this type and key. A refusal that trying again would not change is kept too. */
  <T> T get(Class<T> type, String key, Call call, Function<Effort, T> work) {
    String fullKey = type.getName() + key;
    Object value = known.getIfPresent(fullKey);
    if (value == null) {
      value =
          jobs.await(
                  fullKey,
                  call.viewer()
                      .interest()
                      .shared(effort -> remember(fullKey, () -> work.apply(effort))),
                  call.reply()::isAbandoned)
              .value();
    }
    if (value instanceof StreamfitException refusal) {
      throw refusal;
    }
    return type.cast(value);
  }

  private Object remember(String key, Supplier<?> work) {
    Object value;
    try {
      value = work.get();
    } catch (StreamfitException e) {
      if (e.kind() != Kind.UNSUPPORTED && e.kind() != Kind.UNREACHABLE_TARGET) {
        throw e;
      }
      value = e;
    }
    known.put(key, value);
    return value;
  }
}
