package dev.streamfit.proxy;

import dev.streamfit.proxy.admin.AccessLog;
import dev.streamfit.proxy.admin.AdminHandler;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.serve.Gateway;
import dev.streamfit.proxy.serve.Router;
import dev.streamfit.transcode.Transcoder;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.handlers.GracefulShutdownHandler;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The proxy without its listeners: a handler for viewers, and another for the operator. */
public final class ProxyNode implements HttpHandler, AutoCloseable {
  private final ProxyConfig config;
  private final @Nullable SampleOrigin sample;
  private final Gateway gateway;
  private final GracefulShutdownHandler graceful;
  private final AdminHandler admin;

  /** The access log goes to {@code standardError} unless it has a file. */
  public ProxyNode(ProxyConfig config, PrintWriter standardError) {
    this.config = config;
    Transcoder.warmUp();
    sample = config.mounts.isEmpty() ? new SampleOrigin() : null;
    WorkerPool workers = new WorkerPool(config.workers, config.queue);
    DiskCache cache = new DiskCache(config.cacheDir, config.cacheBytes);
    ProxyMetrics metrics = new ProxyMetrics(workers, cache);
    Router routes =
        new Router(
            config,
            sample == null ? config.mounts : List.of(sample.mount()),
            workers,
            cache,
            metrics);
    Gateway opened =
        new Gateway(config, routes, metrics, new AccessLog(config.accessLog, standardError));
    gateway = opened;
    graceful = new GracefulShutdownHandler(exchange -> opened.handle(exchange, false));
    admin =
        new AdminHandler(
            opened, metrics, config.ratesKbps, sample == null ? "" : SampleOrigin.PATH);
  }

  @Override
  public void handleRequest(HttpServerExchange exchange) throws Exception {
    graceful.handleRequest(exchange);
  }

  /** The dashboard and the metrics. */
  public HttpHandler admin() {
    return admin;
  }

  /** Refuses new requests, and lets those under way finish for a while. */
  public void drain() {
    graceful.shutdown();
    try {
      graceful.awaitShutdown(config.stopTimeout.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Stops all work at once. */
  @Override
  public void close() {
    gateway.close();
    if (sample != null) {
      sample.close();
    }
  }
}
