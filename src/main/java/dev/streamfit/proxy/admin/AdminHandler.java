package dev.streamfit.proxy.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import dev.streamfit.io.PlotPage;
import dev.streamfit.proxy.http.Request;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import java.util.List;
import java.util.Map;

/**
 * The admin port: the dashboard, its data, the metrics, and the proxy for its players.
 *
 * @param firstPath what the dashboard starts by playing, or empty
 * @param foldersLink the page of the top folder, or empty
 */
public record AdminHandler(
    HttpHandler gateway,
    ProxyMetrics metrics,
    RecentTraffic traffic,
    List<Integer> allowedKbps,
    String firstPath,
    String foldersLink)
    implements HttpHandler {
  private static final String DASHBOARD_POLICY =
      "default-src 'self'; media-src 'self' blob:; img-src 'self' data:; frame-ancestors 'none'";
  private static final Map<String, String> ASSETS =
      Map.of(
          "/",
          "dashboard/index.html",
          "/_streamfit/dashboard.js",
          "dashboard/dashboard.js",
          "/_streamfit/dash-preview.js",
          "dashboard/dash-preview.js",
          "/_streamfit/dashboard.css",
          "dashboard/dashboard.css",
          "/_streamfit/uplot.js",
          PlotPage.UPLOT + "uPlot.iife.min.js",
          "/_streamfit/uplot.css",
          PlotPage.UPLOT + "uPlot.min.css");
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "js", "text/javascript", "css", "text/css");

  @Override
  public void handleRequest(HttpServerExchange exchange) throws Exception {
    String path = exchange.getRequestPath();
    String asset = ASSETS.get(path);
    boolean browsing =
        foldersLink.startsWith("/?")
            && exchange.getQueryString().contains(foldersLink.substring(2));
    if (asset != null && !browsing) {
      exchange.getResponseHeaders().put(Headers.CONTENT_SECURITY_POLICY, DASHBOARD_POLICY);
      String type = TYPES.get(Request.extensionOf(asset)) + "; charset=utf-8";
      send(exchange, type, BundledResources.text(AdminHandler.class, asset));
    } else if (path.equals("/metrics")) {
      send(exchange, "text/plain; version=0.0.4; charset=utf-8", metrics.scrape());
    } else if (path.equals("/_streamfit/state")) {
      ObjectNode state = metrics.state().put("first_path", firstPath).put("folders", foldersLink);
      traffic.describe(state);
      allowedKbps.forEach(state.putArray("rates")::add);
      send(exchange, "application/json", Json.compact(state));
    } else {

      gateway.handleRequest(exchange);
    }
  }

  private static void send(HttpServerExchange exchange, String contentType, String body) {
    exchange.getResponseHeaders().put(Headers.CONTENT_TYPE, contentType);
    exchange.getResponseHeaders().put(Headers.CACHE_CONTROL, "no-cache");
    exchange.getResponseSender().send(body, UTF_8);
  }
}
