package dev.streamfit.api;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.proxy.ProxyNode;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.config.Setting;
import dev.streamfit.proxy.config.SettingValues;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The proxy, for an Undertow server of your own. It may be the root handler, or stand under a
 * prefix, which its links then have too. It has its own threads, and never blocks an I/O thread.
 */
public final class ProxyHandler implements HttpHandler, AutoCloseable {
  private static final Set<Setting> SERVER_SETTINGS =
      Set.of(Setting.LISTEN, Setting.ADMIN, Setting.TLS_CERT, Setting.TLS_KEY);

  private final ProxyNode node;

  /**
   * Opens the cache and starts the workers. The environment's settings are not read.
   *
   * @param settings those of {@code streamfit serve}, without the dashes: {@code origin}, {@code
   *     cache-dir} and so on. Several origins are parted by spaces, each further one with its
   *     prefix. Addresses and TLS are your server's.
   * @throws StreamfitException of the kind {@code USAGE}, with all mistakes in the settings
   */
  public ProxyHandler(Map<String, String> settings) {
    List<String> mistakes = new ArrayList<>();
    Map<String, String> variables = new HashMap<>();
    settings.forEach(
        (key, text) ->
            Stream.of(Setting.values())
                .filter(setting -> setting.key().equals(key) && !SERVER_SETTINGS.contains(setting))
                .findFirst()
                .ifPresentOrElse(
                    setting -> variables.put(setting.variable(), text),
                    () -> mistakes.add("a handler has no setting '" + key + "'")));
    SettingValues values = new SettingValues(Map.of(), variables, null);
    ProxyConfig config = new ProxyConfig(values);
    values.mistakes().forEach(mistake -> mistakes.add(byKey(mistake)));
    if (!mistakes.isEmpty()) {
      throw new StreamfitException(Kind.USAGE, String.join("; ", mistakes));
    }
    node = new ProxyNode(config, new PrintWriter(System.err, true, StandardCharsets.UTF_8));
  }

  private static String byKey(String mistake) {
    for (Setting setting : Setting.values()) {
      if (mistake.startsWith(setting.variable() + ":")) {
        return setting.key() + mistake.substring(setting.variable().length());
      }
    }
    return mistake;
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
