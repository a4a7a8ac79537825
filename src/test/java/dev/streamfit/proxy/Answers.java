package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Ways for a {@link FakeOrigin}'s hook to read a request and to answer it. */
final class Answers {
  private Answers() {}

  static String path(HttpExchange exchange) {
    return exchange.getRequestURI().getPath();
  }

  /** Empty if it is missing. */
  static String header(HttpExchange exchange, String name) {
    return String.join(", ", exchange.getRequestHeaders().getOrDefault(name, List.of()));
  }

  static boolean text(HttpExchange exchange, int status, String text) throws IOException {
    return bytes(exchange, status, text.getBytes(UTF_8));
  }

  static boolean bytes(HttpExchange exchange, int status, byte[] body) throws IOException {
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    return true;
  }

  /** Adds a header, and leaves the answer to whatever follows. */
  static boolean adding(HttpExchange exchange, String name, String value) {
    exchange.getResponseHeaders().add(name, value);
    return false;
  }

  static String master(String... variants) {
    return Stream.of(variants)
        .map(url -> "#EXT-X-STREAM-INF:BANDWIDTH=680000\n" + url + "\n")
        .collect(Collectors.joining("", "#EXTM3U\n", ""));
  }

  /** A finished playlist of two-second segments. */
  static String media(String... segments) {
    return Stream.of(segments)
        .map(url -> "#EXTINF:2,\n" + url + "\n")
        .collect(Collectors.joining("", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n", "#EXT-X-ENDLIST\n"));
  }
}
