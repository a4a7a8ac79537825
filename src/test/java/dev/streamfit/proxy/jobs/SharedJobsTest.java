package dev.streamfit.proxy.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.testing.Hang;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

/** Jobs are queued and run by the test's own thread, so that each test sets the order of events. */
class SharedJobsTest {
  private final BlockingQueue<Runnable> started = new LinkedBlockingQueue<>();

  private <T> SharedJobs<T> jobs(WorkerPool workers) {
    return new SharedJobs<>(workers, started::add);
  }

  /** Returns once the new waiter has joined its job. */
  private static <T> Future<SharedJobs.Outcome<T>> ask(
      SharedJobs<T> jobs, String key, Function<JobControl, T> work, BooleanSupplier abandoned) {
    int before = jobs.waiters();
    CompletableFuture<SharedJobs.Outcome<T>> outcome =
        CompletableFuture.supplyAsync(
            () -> jobs.await(key, work, abandoned),
            task -> ThreadPools.named("waiter").newThread(task).start());
    while (jobs.waiters() == before && !outcome.isDone()) {
      Thread.yield();
    }
    return outcome;
  }

  private static <T> T get(Future<T> future) throws Exception {
    return future.get(Hang.LIMIT.toSeconds(), TimeUnit.SECONDS);
  }

  private static void assertFailsWith(Future<?> outcome, int status) {
    assertThatThrownBy(() -> get(outcome))
        .cause()
        .isInstanceOfSatisfying(
            HttpFailure.class, failure -> assertThat(failure.status()).isEqualTo(status));
  }

  @Property(seed = "13", tries = 40)
  void await_anyConcurrentRequests_runsEachKeyOnceAndGivesAllItsResult(
      @ForAll @Size(min = 1, max = 12) List<@IntRange(max = 4) Integer> keys,
      @ForAll long orderSeed)
      throws Exception {
    WorkerPool workers = new WorkerPool(1, 4);
    List<Runnable> queued = new ArrayList<>();
    SharedJobs<Integer> jobs = new SharedJobs<>(workers, queued::add);
    List<Integer> ran = new ArrayList<>();
    List<Future<SharedJobs.Outcome<Integer>>> outcomes = new ArrayList<>();
    for (int key : keys) {
      outcomes.add(
          ask(
              jobs,
              "key " + key,
              control -> {
                ran.add(key);
                return key;
              },
              () -> false));
    }

    Collections.shuffle(queued, new Random(orderSeed));
    queued.forEach(Runnable::run);

    assertThat(ran).containsExactlyInAnyOrderElementsOf(Set.copyOf(keys));
    for (int at = 0; at < keys.size(); at++) {
      boolean joined = keys.indexOf(keys.get(at)) < at;
      assertThat(get(outcomes.get(at))).isEqualTo(new SharedJobs.Outcome<>(keys.get(at), joined));
    }
    assertThat(List.of(jobs.waiters(), workers.running(), workers.waiting())).containsOnly(0);
  }

  @Test
  void await_jobFails_failsEveryWaiterAndFreesTheWorker() throws Exception {
    SharedJobs<String> jobs = jobs(new WorkerPool(1, 0));
    Future<?> first =
        ask(
            jobs,
            "a",
            control -> {
              throw new HttpFailure(502, "broken");
            },
            () -> false);
    Future<?> second = ask(jobs, "a", control -> "unused", () -> false);

    started.remove().run();

    assertFailsWith(first, 502);
    assertFailsWith(second, 502);
    Future<SharedJobs.Outcome<String>> retry = ask(jobs, "a", control -> "fine", () -> false);
    started.remove().run();
    assertThat(get(retry).value()).isEqualTo("fine");
  }

  @Test
  void await_jobRunsOutOfMemory_failsAsBusy() {
    SharedJobs<String> jobs = jobs(new WorkerPool(1, 0));
    Future<?> outcome =
        ask(
            jobs,
            "a",
            control -> {
              throw new OutOfMemoryError();
            },
            () -> false);

    started.remove().run();

    assertFailsWith(outcome, 503);
  }

  @Test
  void await_queueIsFull_refusesANewJobButJoinsAnAdmittedOne() throws Exception {
    SharedJobs<String> jobs = jobs(new WorkerPool(1, 0));
    Future<SharedJobs.Outcome<String>> first = ask(jobs, "a", control -> "a", () -> false);

    assertFailsWith(ask(jobs, "b", control -> "b", () -> false), 503);
    Future<SharedJobs.Outcome<String>> joined = ask(jobs, "a", control -> "unused", () -> false);

    assertThat(jobs.isRunning("b")).isFalse();
    started.remove().run();
    assertThat(get(first).value()).isEqualTo("a");
    assertThat(get(joined)).isEqualTo(new SharedJobs.Outcome<>("a", true));
  }

  @Test
  void await_firstWaiterLeaves_keepsTheJobForTheSecond() throws Exception {
    SharedJobs<Boolean> jobs = jobs(new WorkerPool(1, 0));
    AtomicBoolean left = new AtomicBoolean();
    Future<?> first = ask(jobs, "a", control -> control.cancelled().getAsBoolean(), left::get);
    Future<SharedJobs.Outcome<Boolean>> second = ask(jobs, "a", control -> true, () -> false);

    left.set(true);
    assertFailsWith(first, 499);
    started.remove().run();

    assertThat(get(second).value()).as("cancelled").isFalse();
  }

  @Test
  void await_lastWaiterLeaves_cancelsTheJobAndStartsAfreshForTheNext() throws Exception {
    SharedJobs<Boolean> jobs = jobs(new WorkerPool(1, 1));
    AtomicBoolean sawCancel = new AtomicBoolean();
    assertFailsWith(
        ask(
            jobs,
            "a",
            control -> sawCancel.getAndSet(control.cancelled().getAsBoolean()),
            () -> true),
        499);

    Future<SharedJobs.Outcome<Boolean>> next =
        ask(jobs, "a", control -> control.cancelled().getAsBoolean(), () -> false);
    started.remove().run();
    started.remove().run();

    assertThat(sawCancel).isTrue();
    assertThat(get(next)).isEqualTo(new SharedJobs.Outcome<>(false, false));
  }

  @Test
  void admitWholeFile_manyFiles_leavesPlacesForSegments() {
    WorkerPool workers = new WorkerPool(1, 2);
    workers.admitWholeFile();
    workers.admitWholeFile();

    assertThatThrownBy(workers::admitWholeFile).isInstanceOf(HttpFailure.class);
    assertThat(workers.admit()).isNotNull();
  }
}
