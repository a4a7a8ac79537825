package dev.streamfit.proxy.admin;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.Downloads;
import dev.streamfit.transcode.plan.Choice;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.undertow.server.HttpServerExchange;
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

  public ProxyMetrics(WorkerPool workers, DiskCache cache, Downloads downloads) {
    this.workers = workers;
    this.cache = cache;
    requests = timer("streamfit.answer", "Time to an answer's last byte");
    transcodes = timer("streamfit.transcode", "Time that a transcode took");
    rateRatios =
        DistributionSummary.builder("streamfit.rate.ratio")
            .description("Rate sent over rate asked for")
            .serviceLevelObjectives(0.9, 0.97, 1, 1.03, 1.1)
            .register(registry);
    gauge("streamfit.workers", workers::count);
    gauge("streamfit.workers.busy", workers::running);
    gauge("streamfit.queue.length", workers::waiting);
    gauge("streamfit.cache.bytes", cache::usedBytes);
    gauge("streamfit.cache.cap.bytes", cache::capBytes);
    gauge("streamfit.origin.downloads", downloads::openCount);
    MeterRegistry.More more = registry.more();
    more.counter("streamfit.origin.bytes", List.of(), downloads, Downloads::receivedBytes);
    more.counter("streamfit.origin.abandoned", List.of(), downloads, Downloads::abandonedCount);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
  }

  private Timer timer(String name, String help) {
    return Timer.builder(name).description(help).serviceLevelObjectives(BUCKETS).register(registry);
  }

  public void recordRequest(HttpServerExchange exchange, long elapsedNanos) {
    HeaderMap response = exchange.getResponseHeaders();
    String status = Integer.toString(exchange.getStatusCode());
    requests.record(elapsedNanos, TimeUnit.NANOSECONDS);
    registry.counter("streamfit.requests", "status", status).increment();
    registry.counter("streamfit.sent.bytes").increment((double) exchange.getResponseBytesSent());
    String outcome =
        CacheStatus.outcome(Objects.toString(response.getLast(CacheStatus.HEADER), ""));
    if (!outcome.isEmpty()) {
      registry.counter("streamfit.cache.requests", "outcome", outcome).increment();
    }
    Matcher passed = REASON.matcher(HeaderFields.first(response, AdaptationHeader.HEADER));
    if (passed.find()) {
      registry.counter("streamfit.unadapted", "reason", passed.group(1)).increment();
    }
  }

  public void gauge(String name, Supplier<Number> value) {
    Gauge.builder(name, value).register(registry);
  }

  public void countPrefetch() {
    registry.counter("streamfit.prefetches").increment();
  }

  /** The outcome is {@code done}, {@code hurried}, {@code cancelled} or {@code failed}. */
  public void countTranscode(String outcome) {
    registry.counter("streamfit.transcodes", "outcome", outcome).increment();
  }

  public void recordTranscode(
      String name, int kbps, boolean hurried, Choice choice, double rateError, long startNanos) {
    long elapsedNanos = System.nanoTime() - startNanos;
    transcodes.record(elapsedNanos, TimeUnit.NANOSECONDS);
    rateRatios.record(1 + rateError);
    countTranscode(hurried ? "hurried" : "done");
    ObjectNode decision =
        Json.object()
            .put("time_ms", System.currentTimeMillis())
            .put("path", name)
            .put("kbps", kbps)
            .put("mode", choice.mode())
            .put("size", choice.size().toString())
            .put("fps", Json.round(choice.fps(), 2))
            .put("quality", Json.round(choice.quality(), 1))
            .put("rate_error", Json.round(rateError, 4))
            .put("seconds", Json.round(elapsedNanos / 1e9, 2))
            .put("hurried", hurried);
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
