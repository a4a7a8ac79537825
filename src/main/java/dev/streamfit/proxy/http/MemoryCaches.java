package dev.streamfit.proxy.http;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Weigher;

/** Bounded caches that evict on the caller's thread, so that their bounds hold under load. */
public final class MemoryCaches {
  private MemoryCaches() {}

  public static Caffeine<Object, Object> ofEntries(int maxEntries) {
    return Caffeine.newBuilder().executor(Runnable::run).maximumSize(maxEntries);
  }

  public static <V> Caffeine<String, V> ofBytes(long maxBytes, Weigher<String, V> bytesOf) {
    return Caffeine.newBuilder().executor(Runnable::run).maximumWeight(maxBytes).weigher(bytesOf);
  }
}
