package dev.streamfit.proxy.jobs;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.source.Segmentation;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.transcode.probe.Probe;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** Caches what probes have found out about sources. Concurrent requests share one probe. */
public final class ProbeCache implements AutoCloseable {
  // A chosen bound, and rough estimates of what the entries take of it.
  private static final long MEMORY_BYTES = 128_000_000;
  private static final int ENTRY_OVERHEAD_BYTES = 2000;
  private static final int BYTES_PER_SEGMENT_OR_KEY = 120;
  private static final int BYTES_PER_COST_SAMPLE = 3000;

  private final SharedJobs<Object> jobs;
  private final ProbeStore store;

  // Kept for as long as it is used: a live rendition must not change between reloads.
  private final Cache<String, Object> results =
      MemoryCaches.ofBytes(MEMORY_BYTES, ProbeCache::weight)
          .expireAfterAccess(Duration.ofMinutes(30))
          .build();

  public ProbeCache(WorkerPool workers, ExecutorService threads, DiskCache cache) {
    store = new ProbeStore(cache);
    jobs = new SharedJobs<>(workers, threads);
  }

  private static int weight(String key, Object value) {
    int listed =
        value instanceof SegmentedFile file
            ? file.table(Segmentation.SHORT).count() + file.seekIndex().entries().size()
            : 0;
    int samples = value instanceof Probe probe ? probe.samples().costs().size() : 0;
    return ENTRY_OVERHEAD_BYTES
        + BYTES_PER_SEGMENT_OR_KEY * listed
        + BYTES_PER_COST_SAMPLE * samples;
  }

  /** The result of this type and key. A failure that a retry would repeat is cached too. */
  public <T> T get(
      Class<T> type, String key, Function<JobControl, T> work, BooleanSupplier abandoned) {
    String fullKey = type.getName() + key;
    Object value = results.getIfPresent(fullKey);
    if (value == null) {
      Function<JobControl, Object> job = control -> computeAndStore(fullKey, work, control);
      value = jobs.await(fullKey, job, abandoned).value();
    }
    if (value instanceof StreamfitException failure) {
      throw failure;
    }
    return type.cast(value);
  }

  /**
   * The same work, but its result is read from the disk cache if it is there, and is put there if
   * not.
   */
  public <T> Function<JobControl, T> keptOnDisk(
      Class<T> type, String key, Function<JobControl, T> work) {
    return control -> {
      T value = store.read(type, key);
      if (value == null) {
        value = work.apply(control);
        store.write(type, key, value);
      }
      return value;
    };
  }

  private Object computeAndStore(String key, Function<JobControl, ?> work, JobControl control) {
    Object value;
    try {
      value = work.apply(control);
    } catch (StreamfitException e) {
      if (e.kind() != Kind.UNSUPPORTED && e.kind() != Kind.UNREACHABLE_TARGET) {
        throw e;
      }
      value = e;
    }
    results.put(key, value);
    return value;
  }

  @Override
  public void close() {
    store.close();
  }
}
