package dev.streamfit.proxy;

import dev.streamfit.proxy.admin.AccessLog;
import dev.streamfit.proxy.admin.AdminHandler;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.request.NodeServices;
import dev.streamfit.proxy.serve.Gateway;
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
    sample = config.mounts.isEmpty() ? SampleOrigin.create() : null;
    NodeServices node =
        new NodeServices(config, sample == null ? config.mounts : List.of(sample.mount()));
    gateway = new Gateway(node, new AccessLog(config.accessLog, standardError));
    graceful = new GracefulShutdownHandler(gateway::handleViewer);
    String firstPath = sample == null ? "" : SampleOrigin.PATH;
    admin = new AdminHandler(gateway::handleDashboard, node.metrics, config.ratesKbps, firstPath);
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
