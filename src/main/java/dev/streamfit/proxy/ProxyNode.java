package dev.streamfit.proxy;

import dev.streamfit.proxy.admin.AccessLog;
import dev.streamfit.proxy.admin.AdminHandler;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.pages.PageLinks;
import dev.streamfit.proxy.request.NodeServices;
import dev.streamfit.proxy.serve.Gateway;
import dev.streamfit.sample.Sample;
import dev.streamfit.transcode.Transcoder;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.handlers.GracefulShutdownHandler;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The proxy without its listeners: a handler for viewers, and another for the operator. */
public final class ProxyNode implements HttpHandler, AutoCloseable {
  private final ProxyConfig config;
  private final @Nullable SampleOrigin sample;
  private final NodeServices node;
  private final Gateway gateway;
  private final GracefulShutdownHandler graceful;
  private final AdminHandler admin;
  private final Optional<String> topFolder;

  /** The access log goes to {@code standardError} unless it has a file. */
  public ProxyNode(ProxyConfig config, PrintWriter standardError) {
    this.config = config;
    Transcoder.warmUp();
    sample = config.mounts.isEmpty() ? SampleOrigin.create() : null;
    node = new NodeServices(config, sample == null ? config.mounts : List.of(sample.mount()));
    gateway = new Gateway(node, new AccessLog(config.accessLog, standardError));
    graceful = new GracefulShutdownHandler(gateway::handleViewer);
    String firstPath = sample == null ? "" : SampleOrigin.PATH;
    topFolder = node.origins.folders().entrance();
    String foldersLink = topFolder.map(PageLinks::onAdminPort).orElse("");
    admin =
        new AdminHandler(
            gateway::handleDashboard,
            node.metrics,
            node.traffic,
            config.ratesKbps,
            firstPath,
            foldersLink);
  }

  @Override
  public void handleRequest(HttpServerExchange exchange) throws Exception {
    graceful.handleRequest(exchange);
  }

  /** Readies the engine in the background, unless viewers' work comes first. */
  void warmUp() {
    node.jobThreads.execute(
        () -> node.config.engine.warmUp(Sample.source(), node.workers::hasAdmitted));
  }

  /** The dashboard and the metrics. */
  public HttpHandler admin() {
    return admin;
  }

  /** The path of the first folder page; empty without a folder origin. */
  Optional<String> topFolder() {
    return topFolder;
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
