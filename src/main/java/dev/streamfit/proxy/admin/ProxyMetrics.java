package dev.streamfit.proxy.admin;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.SegmentTranscoder;
import dev.streamfit.proxy.auto.ViewerSessions;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.SharedJobs;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.Downloads;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.transcode.plan.Choice;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.undertow.util.HeaderMap;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the proxy is doing: totals for Prometheus, and the latest decisions for the dashboard. */
public final class ProxyMetrics {
  private static final int KEPT_DECISIONS = 200;
  private static final Pattern REASON = Pattern.compile("^mode=passthrough, reason=([a-z-]+)");
  private static final Duration[] BUCKETS =
      Stream.of(50, 250, 500, 1000, 2000, 4000, 8000)
          .map(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final WorkerPool workers;
  private final DiskCache cache;
  private final Timer requests;
  private final Timer transcodes;
  private final DistributionSummary rateRatios;
  private final Deque<ObjectNode> decisions = new ArrayDeque<>();

  public ProxyMetrics(WorkerPool workers, DiskCache cache) {
    this.workers = workers;
    this.cache = cache;
    requests =
        Timer.builder("streamfit.answer")
            .description("Time to an answer's last byte")
            .serviceLevelObjectives(BUCKETS)
            .register(registry);
    transcodes =
        Timer.builder("streamfit.transcode")
            .description("Time that a transcode took")
            .serviceLevelObjectives(BUCKETS)
            .register(registry);
    rateRatios =
        DistributionSummary.builder("streamfit.rate.ratio")
            .description("Rate sent over rate asked for")
            .serviceLevelObjectives(0.9, 0.97, 1, 1.03, 1.1)
            .register(registry);
    Gauge.builder("streamfit.workers", workers, WorkerPool::count).register(registry);
    Gauge.builder("streamfit.workers.busy", workers, WorkerPool::running).register(registry);
    Gauge.builder("streamfit.queue.length", workers, WorkerPool::waiting).register(registry);
    Gauge.builder("streamfit.cache.bytes", cache, DiskCache::usedBytes).register(registry);
    Gauge.builder("streamfit.cache.cap.bytes", cache, DiskCache::capBytes).register(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
  }

  public void recordRequest(int status, HeaderMap answer, long sentBytes, long elapsedNanos) {
    requests.record(elapsedNanos, TimeUnit.NANOSECONDS);
    registry.counter("streamfit.requests", "status", Integer.toString(status)).increment();
    registry.counter("streamfit.sent.bytes").increment((double) sentBytes);
    String outcome = CacheStatus.outcome(Objects.toString(answer.getLast(CacheStatus.HEADER), ""));
    if (!outcome.isEmpty()) {
      registry.counter("streamfit.cache.requests", "outcome", outcome).increment();
    }
    Matcher passed = REASON.matcher(Objects.toString(answer.getFirst(AdaptationHeader.HEADER), ""));
    if (passed.find()) {
      registry.counter("streamfit.unadapted", "reason", passed.group(1)).increment();
    }
  }

  public void watchWaiters(SharedJobs<?> jobs) {
    Gauge.builder("streamfit.segment.waiters", jobs, SharedJobs::waiters).register(registry);
  }

  public void watchViewers(ViewerSessions audience) {
    Gauge.builder("streamfit.viewers", audience, ViewerSessions::size).register(registry);
  }

  public void watchOrigins(Downloads downloads, OriginFiles files) {
    Gauge.builder("streamfit.origin.downloads", downloads, Downloads::openCount).register(registry);
    FunctionCounter.builder("streamfit.origin.bytes", downloads, Downloads::receivedBytes)
        .register(registry);
    FunctionCounter.builder("streamfit.origin.abandoned", downloads, Downloads::abandonedCount)
        .register(registry);
    Gauge.builder("streamfit.spool.bytes", files, OriginFiles::spooledBytes).register(registry);
  }

  public void countPrefetch() {
    registry.counter("streamfit.prefetches").increment();
  }

  /** Runs a segment's transcode, and notes how it went. */
  public SegmentTranscoder.Transcoded transcode(
      String name, int kbps, JobControl effort, Supplier<SegmentTranscoder.Transcoded> work) {
    long startNanos = System.nanoTime();
    try {
      SegmentTranscoder.Transcoded recut = work.get();
      recordTranscode(
          name, kbps, effort, recut.choice(), recut.rateError(), System.nanoTime() - startNanos);
      return recut;
    } catch (RuntimeException e) {
      registry
          .counter(
              "streamfit.transcodes",
              "outcome",
              effort.cancelled().getAsBoolean() ? "cancelled" : "failed")
          .increment();
      throw e;
    }
  }

  public void recordTranscode(
      String name,
      int kbps,
      JobControl effort,
      Choice choice,
      double rateError,
      long elapsedNanos) {
    transcodes.record(elapsedNanos, TimeUnit.NANOSECONDS);
    rateRatios.record(1 + rateError);
    registry
        .counter("streamfit.transcodes", "outcome", effort.hurried() ? "hurried" : "done")
        .increment();
    ObjectNode decision =
        Json.object()
            .put("time_ms", System.currentTimeMillis())
            .put("path", name)
            .put("kbps", kbps)
            .put("mode", choice.mode());
    decision
        .put("size", choice.size().toString())
        .put("fps", Json.round(choice.fps(), 2))
        .put("quality", Json.round(choice.quality(), 1));
    decision
        .put("rate_error", Json.round(rateError, 4))
        .put("seconds", Json.round(elapsedNanos / 1e9, 2))
        .put("hurried", effort.hurried());
    synchronized (decisions) {
      decisions.add(decision);
      if (decisions.size() > KEPT_DECISIONS) {
        decisions.remove();
      }
    }
  }

  String scrape() {
    return registry.scrape();
  }

  ObjectNode state() {
    ObjectNode state =
        Json.object()
            .put("version", 1)
            .put("workers", workers.count())
            .put("busy", workers.running())
            .put("queued", workers.waiting());
    state.put("cache_bytes", cache.usedBytes()).put("cache_cap_bytes", cache.capBytes());
    for (String outcome : List.of("hit", "miss", "collapsed")) {
      state.put(
          "cache_" + outcome,
          (long) registry.counter("streamfit.cache.requests", "outcome", outcome).count());
    }
    synchronized (decisions) {
      state.putArray("decisions").addAll(decisions);
    }
    return state;
  }
}
