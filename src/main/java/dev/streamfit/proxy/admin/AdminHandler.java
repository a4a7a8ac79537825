package dev.streamfit.proxy.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The admin port: the dashboard, its data, the metrics, and the proxy's own routes for its players.
 */
public final class AdminHandler implements HttpHandler {
  private static final String RESERVED_PREFIX = "/_streamfit/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final String SCRIPT = "text/javascript; charset=utf-8";
  private static final String STYLE = "text/css; charset=utf-8";
  private static final Map<String, Asset> ASSETS =
      Map.of(
          "/",
          new Asset("dashboard/index.html", "text/html; charset=utf-8"),
          RESERVED_PREFIX + "dashboard.js",
          new Asset("dashboard/dashboard.js", SCRIPT),
          RESERVED_PREFIX + "dash-preview.js",
          new Asset("dashboard/dash-preview.js", SCRIPT),
          RESERVED_PREFIX + "dashboard.css",
          new Asset("dashboard/dashboard.css", STYLE),
          RESERVED_PREFIX + "uplot.js",
          new Asset(UPLOT + "uPlot.iife.min.js", SCRIPT),
          RESERVED_PREFIX + "uplot.css",
          new Asset(UPLOT + "uPlot.min.css", STYLE));

  private final HttpHandler gateway;
  private final ProxyMetrics metrics;
  private final List<Integer> allowedKbps;
  private final String firstPath;

  private record Asset(String resource, String contentType) {}

  /** An admin port whose dashboard starts by playing {@code firstPath}, unless that is empty. */
  public AdminHandler(
      HttpHandler gateway, ProxyMetrics metrics, List<Integer> allowedKbps, String firstPath) {
    this.gateway = gateway;
    this.metrics = metrics;
    this.allowedKbps = allowedKbps;
    this.firstPath = firstPath;
  }

  @Override
  public void handleRequest(HttpServerExchange exchange) throws Exception {
    String path = exchange.getRequestPath();
    Asset asset = ASSETS.get(path);
    if (asset != null) {
      exchange
          .getResponseHeaders()
          .put(
              Headers.CONTENT_SECURITY_POLICY,
              "default-src 'self'; media-src 'self' blob:; img-src 'self' data:; frame-ancestors 'none'");
      try (InputStream in =
          Objects.requireNonNull(AdminHandler.class.getResourceAsStream(asset.resource()))) {
        send(exchange, asset.contentType(), new String(in.readAllBytes(), UTF_8));
      }
    } else if (path.equals("/metrics")) {
      send(exchange, "text/plain; version=0.0.4; charset=utf-8", metrics.scrape());
    } else if (path.equals(RESERVED_PREFIX + "state")) {
      ObjectNode state = metrics.state().put("first_path", firstPath);
      allowedKbps.forEach(state.putArray("rates")::add);
      send(exchange, "application/json", Json.compact(state));
    } else {
      // A page from the origin must not run as if it were the dashboard.
      exchange.addResponseCommitListener(
          done -> done.getResponseHeaders().put(Headers.CONTENT_SECURITY_POLICY, "sandbox"));
      gateway.handleRequest(exchange);
    }
  }

  private static void send(HttpServerExchange exchange, String contentType, String body) {
    exchange
        .getResponseHeaders()
        .put(Headers.CONTENT_TYPE, contentType)
        .put(Headers.CACHE_CONTROL, "no-cache");
    exchange.getResponseSender().send(body, UTF_8);
  }
}
