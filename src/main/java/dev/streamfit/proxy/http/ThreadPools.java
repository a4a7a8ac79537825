package dev.streamfit.proxy.http;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The proxy's thread pools. */
public final class ThreadPools {
  private static final long IDLE_SECONDS = 30;
  private static final long STOP_SECONDS = 5;

  private ThreadPools() {}

  public static ThreadFactory named(String name) {
    AtomicInteger count = new AtomicInteger();
    return work -> {
      Thread thread = new Thread(work, "streamfit-" + name + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Up to {@code limit} threads, made when needed. Work that finds none free is rejected. */
  public static ExecutorService rejecting(int limit, String name) {
    return new ThreadPoolExecutor(
        0, limit, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), named(name));
  }

  /** As {@link #rejecting}, but work that finds no thread free waits. */
  public static ExecutorService queueing(int limit, String name) {
    return new org.jboss.threads.EnhancedQueueExecutor.Builder()
        .setCorePoolSize(limit)
        .setMaximumPoolSize(limit)
        .allowCoreThreadTimeOut(true)
        .setKeepAliveTime(Duration.ofSeconds(IDLE_SECONDS))
        .setThreadFactory(named(name))
        .setRegisterMBean(false)
        .build();
  }

  /** A thread that runs a task again and again, until it is stopped. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task ends with its executor.
  public static ExecutorService every(long intervalMs, String name, Runnable task) {
    ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(named(name));
    thread.scheduleWithFixedDelay(task, intervalMs, intervalMs, TimeUnit.MILLISECONDS);
    return thread;
  }

  public static void stop(ExecutorService pool) {
    pool.shutdown();
    try {
      if (!pool.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS)) {
        pool.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
