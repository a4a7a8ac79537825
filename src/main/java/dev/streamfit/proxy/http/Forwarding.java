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

/** Reads the forwarding headers of load balancers, and writes them for the origin. */
public final class Forwarding {
  private static final HttpString PREFIX = new HttpString("X-Forwarded-Prefix");
  private static final Pattern FORWARDING_HEADERS =
      Pattern.compile(
          "(?i)Forwarded|X-Real-IP|X-Forwarded-(For|Proto|Scheme|Ssl|Host|Port|Prefix)");

  /** No more than a path: anything else could lead the viewer to another host. */
  private static final Pattern PATH =
      Pattern.compile("(?:/(?!\\.\\.?(?:/|$))(?:[\\w.~@+-]|%[0-9A-Fa-f]{2})++)++");

  /** Set the exchange's scheme and host. {@code X-Forwarded-*} wins over {@code Forwarded}. */
  private static final HttpHandler UNDERTOW_HANDLERS =
      new ForwardedHandler(new ProxyPeerAddressHandler(exchange -> {}, false), false);

  private Forwarding() {}

  /**
   * Applies a trusted balancer's headers, removes anyone else's, and adds this hop to them.
   *
   * @param handlerPrefix the path at which an embedding server has mounted the proxy, or empty
   */
  public static PublicAddress apply(
      HttpServerExchange exchange, TrustedProxies trusted, String handlerPrefix) {
    HeaderMap headers = exchange.getRequestHeaders();
    String host = HeaderFields.first(headers, Headers.HOST);
    InetSocketAddress source = exchange.getSourceAddress();
    InetAddress peer =
        exchange.getConnection().getPeerAddress(InetSocketAddress.class).getAddress();
    List<HttpString> claims =
        headers.getHeaderNames().stream()
            .filter(name -> FORWARDING_HEADERS.matcher(name.toString()).matches())
            .toList();
    if (!trusted.contains(peer)) {
      // X-Forwarded-For stays: each hop adds to it, and its reader decides how far to believe it.
      claims.stream()
          .filter(name -> !name.equals(Headers.X_FORWARDED_FOR))
          .forEach(headers::remove);
    } else if (!claims.isEmpty()) {
      // Undertow reads a port only beside a host.
      putIfAbsent(
          headers, Headers.X_FORWARDED_HOST, headers.contains(Headers.FORWARDED) ? "" : host);
      runUndertowHandlers(exchange);
      exchange.setSourceAddress(client(headers, trusted).orElse(source));
    }

    String scheme = exchange.getRequestScheme().equalsIgnoreCase("https") ? "https" : "http";
    PublicAddress seen =
        new PublicAddress(
            scheme, HeaderFields.first(headers, Headers.HOST), prefix(headers) + handlerPrefix);
    String address = peer.getHostAddress();
    String node = address.contains(":") ? "\"[" + address + "]\"" : address;
    HeaderFields.append(headers, Headers.X_FORWARDED_FOR, address);
    HeaderFields.append(headers, Headers.FORWARDED, "for=" + node + ";proto=" + scheme);
    putIfAbsent(headers, Headers.X_FORWARDED_PROTO, scheme);
    putIfAbsent(headers, Headers.X_FORWARDED_HOST, seen.authority());
    headers.remove(PREFIX);
    putIfAbsent(headers, PREFIX, seen.prefix());
    return seen;
  }

  private static void runUndertowHandlers(HttpServerExchange exchange) {
    try {
      UNDERTOW_HANDLERS.handleRequest(exchange);
    } catch (Exception e) {
      throw new HttpFailure(400, "the forwarding headers are malformed", e);
    }
  }

  /** The last untrusted hop. Undertow takes the first hop, which the viewer can forge. */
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
