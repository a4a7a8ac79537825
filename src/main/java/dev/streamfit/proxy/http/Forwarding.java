package dev.streamfit.proxy.http;

import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.handlers.ForwardedHandler;
import io.undertow.server.handlers.ProxyPeerAddressHandler;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads how a request reached the proxy, and says so to the origin. */
public final class Forwarding {
  private static final HttpString PREFIX = new HttpString("X-Forwarded-Prefix");
  private static final Pattern FORWARDING_HEADERS =
      Pattern.compile(
          "(?i)Forwarded|X-Real-IP|X-Forwarded-(For|Proto|Scheme|Ssl|Host|Port|Prefix)");

  /** No more than a path: anything else could lead the viewer to another host. */
  private static final Pattern PATH =
      Pattern.compile("(?:/(?!\\.\\.?(?:/|$))(?:[\\w.~@+-]|%[0-9A-Fa-f]{2})++)++");

  /** They put the viewer's scheme and host into the exchange. The last has the last word. */
  private static final HttpHandler UNDERTOWS_HANDLERS =
      new ForwardedHandler(new ProxyPeerAddressHandler(exchange -> {}, false), false);

  private Forwarding() {}

  /**
   * Takes in a trusted balancer's headers, removes anyone else's, and adds this hop to them.
   *
   * @param handlerPrefix under which an embedder's server has the proxy, or empty
   */
  public static PublicAddress apply(
      HttpServerExchange exchange, TrustedProxies trusted, String handlerPrefix) {
    HeaderMap headers = exchange.getRequestHeaders();
    String host = HeaderFields.first(headers, Headers.HOST);
    InetSocketAddress source = exchange.getSourceAddress();
    InetAddress peer =
        exchange.getConnection().getPeerAddress(InetSocketAddress.class).getAddress();
    if (!trusted.contains(peer)) {
      List.copyOf(headers.getHeaderNames()).stream()
          .filter(name -> FORWARDING_HEADERS.matcher(name.toString()).matches())
          // Each hop adds to this one, and its reader decides how far back to believe it.
          .filter(name -> !name.equals(Headers.X_FORWARDED_FOR))
          .forEach(headers::remove);
    } else if (headers.getHeaderNames().stream()
        .anyMatch(name -> FORWARDING_HEADERS.matcher(name.toString()).matches())) {
      // Undertow reads a port only beside a host.
      putIfAbsent(
          headers, Headers.X_FORWARDED_HOST, headers.contains(Headers.FORWARDED) ? "" : host);
      runUndertowsHandlers(exchange);
      exchange.setSourceAddress(client(headers, trusted).orElse(source));
    }

    String scheme = exchange.getRequestScheme().equalsIgnoreCase("https") ? "https" : "http";
    PublicAddress front =
        new PublicAddress(
            scheme, HeaderFields.first(headers, Headers.HOST), prefix(headers) + handlerPrefix);
    String address = peer.getHostAddress();
    HeaderFields.append(headers, Headers.X_FORWARDED_FOR, address);
    HeaderFields.append(
        headers,
        Headers.FORWARDED,
        "for=" + (address.contains(":") ? "\"[" + address + "]\"" : address) + ";proto=" + scheme);
    putIfAbsent(headers, Headers.X_FORWARDED_PROTO, scheme);
    putIfAbsent(headers, Headers.X_FORWARDED_HOST, front.authority());
    headers.remove(PREFIX);
    putIfAbsent(headers, PREFIX, front.prefix());
    return front;
  }

  private static void runUndertowsHandlers(HttpServerExchange exchange) {
    try {
      UNDERTOWS_HANDLERS.handleRequest(exchange);
    } catch (Exception e) {
      throw new HttpFailure(400, "the forwarding headers are malformed", e);
    }
  }

  /**
   * The last hop that is not trusted. Undertow takes the first, which the viewer may have made up.
   */
  private static Optional<InetSocketAddress> client(HeaderMap headers, TrustedProxies trusted) {
    Optional<InetAddress> client = Optional.empty();
    List<String> hops = HeaderFields.items(headers, Headers.X_FORWARDED_FOR).toList();
    for (int at = hops.size() - 1; at >= 0; at--) {
      client = TrustedProxies.literal(hops.get(at));
      if (client.filter(trusted::contains).isEmpty()) {
        break;
      }
    }
    return client.map(address -> new InetSocketAddress(address, 0));
  }

  /** Each balancer on the way may have added a part. */
  private static String prefix(HeaderMap headers) {

    String prefix =
        HeaderFields.split(HeaderFields.joined(headers, PREFIX))
            .map(part -> part.replaceFirst("/+$", ""))
            .collect(Collectors.joining());
    return PATH.matcher(prefix).matches() ? prefix : "";
  }

  private static void putIfAbsent(HeaderMap headers, HttpString name, String value) {
    if (!headers.contains(name) && !value.isEmpty()) {
      headers.put(name, value);
    }
  }
}
