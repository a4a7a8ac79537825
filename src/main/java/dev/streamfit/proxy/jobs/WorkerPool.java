package dev.streamfit.proxy.jobs;

import dev.streamfit.proxy.http.HttpFailure;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Admission control: some jobs run, a bounded number queue, and the rest are refused. */
public final class WorkerPool {
  /** How often a waiting thread checks that its result is still wanted. A chosen value. */
  public static final long POLL_INTERVAL_MS = 100;

  private final int count;
  private final int queueLength;
  private final Deque<Ticket> waiting = new ArrayDeque<>();
  private int admitted;
  private int running;
  private boolean used;

  public WorkerPool(int count, int queueLength) {
    this.count = count;
    this.queueLength = queueLength;
  }

  /** Admits a short job, or fails with 503. */
  Ticket admit() {
    return admitUpTo(count + queueLength);
  }

  /** Admits a whole file. That may last hours, so it leaves places free for segments. */
  public Ticket admitWholeFile() {
    return admitUpTo(Math.max(count, queueLength));
  }

  private synchronized Ticket admitUpTo(int limit) {
    if (admitted >= limit) {
      throw HttpFailure.busy();
    }
    admitted++;
    used = true;
    return new Ticket();
  }

  /** Whether it has ever had a job. */
  public synchronized boolean hasAdmitted() {
    return used;
  }

  public synchronized boolean hasIdle() {
    return running < count && waiting.isEmpty();
  }

  public synchronized int running() {
    return running;
  }

  public synchronized int waiting() {
    return waiting.size();
  }

  public int count() {
    return count;
  }

  /** One admitted job. */
  public final class Ticket implements AutoCloseable {

    private boolean working;

    /** Waits for a worker, in order of arrival, as long as anyone wants the result. */
    public void acquire(BooleanSupplier abandoned) {
      synchronized (WorkerPool.this) {
        waiting.add(this);
      }
      while (!tryAcquire()) {
        if (abandoned.getAsBoolean()) {
          throw HttpFailure.clientLeft(null);
        }
      }
    }

    private boolean tryAcquire() {
      synchronized (WorkerPool.this) {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(POLL_INTERVAL_MS);
        while (running >= count || !equals(waiting.peek())) {
          long leftNanos = deadline - System.nanoTime();
          if (leftNanos <= 0) {
            return false;
          }
          try {
            TimeUnit.NANOSECONDS.timedWait(WorkerPool.this, leftNanos);
          } catch (InterruptedException e) {
            throw HttpFailure.interrupted(e);
          }
        }
        waiting.remove();
        running++;
        working = true;
        WorkerPool.this.notifyAll();
        return true;
      }
    }

    /** Whether so much is waiting that speed matters more than quality. */
    public boolean shouldHurry() {
      return waiting() >= count;
    }

    /** Lets another have the worker until the next {@link #acquire}. */
    public void release() {
      synchronized (WorkerPool.this) {
        running -= working ? 1 : 0;
        working = false;
        waiting.remove(this);
        WorkerPool.this.notifyAll();
      }
    }

    @Override
    public void close() {
      synchronized (WorkerPool.this) {
        release();
        admitted--;
      }
    }
  }
}
