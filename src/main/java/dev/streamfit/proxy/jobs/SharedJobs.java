package dev.streamfit.proxy.jobs;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.http.HttpFailure;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs a job once for all who ask for it at the same time, and only while one of them waits. */
public final class SharedJobs<T> {
  private final WorkerPool workers;
  private final Executor threads;
  private final Map<String, Job<T>> jobs = new HashMap<>();

  /** A job's result, and whether another request had started it. */
  public record Outcome<T>(T value, boolean shared) {}

  private record Job<T>(CompletableFuture<T> result, AtomicInteger waiters) {}

  public SharedJobs(WorkerPool workers, Executor threads) {
    this.workers = workers;
    this.threads = threads;
  }

  /** Waits for the job with this key, and starts it unless it is running. */
  public Outcome<T> await(String key, Function<JobControl, T> work, BooleanSupplier abandoned) {
    Job<T> job;
    boolean shared;
    synchronized (this) {
      job = jobs.get(key);
      shared = job != null;
      if (job == null) {
        job = start(work);
        jobs.put(key, job);
      } else {
        job.waiters.incrementAndGet();
      }
    }
    try {
      while (true) {
        try {
          return new Outcome<>(
              job.result.get(WorkerPool.POLL_INTERVAL_MS, TimeUnit.MILLISECONDS), shared);
        } catch (TimeoutException notYet) {
          if (abandoned.getAsBoolean()) {
            throw HttpFailure.clientLeft(notYet);
          }
        }
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : HttpFailure.of(Objects.requireNonNullElse(e.getCause(), e));
    } catch (InterruptedException e) {
      throw HttpFailure.interrupted(e);
    } finally {
      leave(key, job);
    }
  }

  /** Whoever comes after the last waiter has left starts afresh, since this job is stopping. */
  private synchronized void leave(String key, Job<T> job) {
    if (job.waiters.decrementAndGet() == 0) {
      jobs.remove(key);
    }
  }

  public synchronized boolean isRunning(String key) {
    return jobs.containsKey(key);
  }

  /** How many requests wait for a job. */
  public synchronized int waiters() {
    return jobs.values().stream().mapToInt(job -> job.waiters.get()).sum();
  }

  private Job<T> start(Function<JobControl, T> work) {
    WorkerPool.Ticket ticket = workers.admit();
    AtomicInteger waiters = new AtomicInteger(1);
    BooleanSupplier unwanted = () -> waiters.get() == 0;
    Supplier<T> run =
        () -> {
          try (ticket) {
            ticket.acquire(unwanted);
            return work.apply(new JobControl(ticket.shouldHurry(), unwanted));
          }
        };
    return new Job<>(CompletableFuture.supplyAsync(run, threads), waiters);
  }
}
