package dev.streamfit.testing;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The one limit on every wait in the tests. Only a hang reaches it, however slow the machine. */
public final class Hang {
  public static final long SECONDS = 300;
  public static final Duration LIMIT = Duration.ofSeconds(SECONDS);

  /** The limit as the proxy's settings and nginx spell it. */
  public static final String SETTING = SECONDS + "s";

  private Hang() {}

  /** Waits for a latch, and returns whether it opened. */
  public static boolean opens(CountDownLatch latch) throws InterruptedException {
    return latch.await(SECONDS, TimeUnit.SECONDS);
  }

  /** Waits for a process, and returns whether it ended. */
  public static boolean ends(Process process) throws InterruptedException {
    return process.waitFor(SECONDS, TimeUnit.SECONDS);
  }
}
