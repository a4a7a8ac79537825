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
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Runs each piece of work once for all who ask at the same time, and only while one of them waits.
 */
public final class SharedJobs<T> {
  private static final long POLL_INTERVAL_MS = 100;

  private final WorkerPool workers;
  private final Executor threads;
  private final Map<String, Job> jobs = new HashMap<>();

  /** A job's result, and whether another request had ordered it first. */
  public record Outcome<T>(T value, boolean shared) {}

  private final class Job {
    private final CompletableFuture<T> result = new CompletableFuture<>();
    private int waiters;
  }

  public SharedJobs(WorkerPool workers, Executor threads) {
    this.workers = workers;
    this.threads = threads;
  }

  /** Waits for the work with this key, starting it unless it is under way. */
  public Outcome<T> await(String key, Function<JobControl, T> work, BooleanSupplier abandoned) {
    Job job;
    boolean shared;
    synchronized (jobs) {
      Job known = jobs.get(key);
      shared = known != null;
      job = known == null ? start(key, work) : known;
      job.waiters++;
    }
    try {
      while (true) {
        try {
          return new Outcome<>(job.result.get(POLL_INTERVAL_MS, TimeUnit.MILLISECONDS), shared);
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
      Thread.currentThread().interrupt();
      throw HttpFailure.clientLeft(e);
    } finally {
      synchronized (jobs) {
        // Whoever comes after the last has left starts afresh, and does not join work that is
        // stopping.
        if (--job.waiters == 0) {
          jobs.remove(key, job);
        }
      }
    }
  }

  public boolean isRunning(String key) {
    synchronized (jobs) {
      return jobs.containsKey(key);
    }
  }

  /** How many requests wait for a job. */
  public int waiters() {
    synchronized (jobs) {
      return jobs.values().stream().mapToInt(job -> job.waiters).sum();
    }
  }

  private Job start(String key, Function<JobControl, T> work) {
    WorkerPool.Ticket ticket = workers.admit();
    Job job = new Job();
    BooleanSupplier unwanted =
        () -> {
          synchronized (jobs) {
            return job.waiters == 0;
          }
        };
    threads.execute(
        () -> {
          try {
            T value;
            try (ticket) {
              ticket.acquire(unwanted);
              value = work.apply(new JobControl(ticket.shouldHurry(), unwanted));
            }
            job.result.complete(value);
          } catch (RuntimeException | Error e) {
            job.result.completeExceptionally(e);
          }
        });
    jobs.put(key, job);
    return job;
  }
}
