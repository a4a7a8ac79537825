package dev.streamfit.api;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.ProxyNode;
import dev.streamfit.proxy.config.EmbeddedSettings;
import dev.streamfit.proxy.config.ProxyConfig;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/**
 * The proxy, for an Undertow server of your own. It may be the root handler, or stand under a
 * prefix, which its links then have too. It has its own threads, and never blocks an I/O thread.
 */
public final class ProxyHandler implements HttpHandler, AutoCloseable {

  private final ProxyNode node;

  /**
   * Opens the cache and starts the workers. The environment's settings are not read.
   *
   * @param settings those of {@code streamfit serve}, without the dashes: {@code origin}, {@code
   *     cache-dir} and so on. Several origins are separated by spaces, each further one with its
   *     prefix. Addresses and TLS are your server's.
   * @throws StreamfitException of the kind {@code USAGE}, with all mistakes in the settings
   */
  public ProxyHandler(Map<String, String> settings) {
    ProxyConfig config = EmbeddedSettings.parse(settings);
    node = new ProxyNode(config, new PrintWriter(System.err, true, StandardCharsets.UTF_8));
  }

  @Override
  public void handleRequest(HttpServerExchange exchange) throws Exception {
    node.handleRequest(exchange);
  }

  /**
   * The dashboard and the metrics. It has no login and needs no signatures, so keep it private.
   *
   * @return a handler for the root of another listener
   */
  public HttpHandler admin() {
    return node.admin();
  }

  /**
   * Answers 503 from now on, lets answers under way finish for {@code stop-timeout}, and stops.
   * Call it before stopping the server.
   */
  @Override
  public void close() {
    node.drain();
    node.close();
  }
}
