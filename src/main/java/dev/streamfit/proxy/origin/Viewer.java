package dev.streamfit.proxy.origin;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.Forwarding;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.PlayerHints;
import dev.streamfit.proxy.http.PublicAddress;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Cookies;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whoever asks, as an origin sees them.
 *
 * @param forwarded all the headers that go with a request that passes through
 * @param expectsEnd false if what is fetched may be an endless stream
 */
public record Viewer(
    HeaderMap forwarded,
    String query,
    PublicAddress address,
    DownloadDemand demand,
    CookieJar cookies,
    boolean expectsEnd) {
  private static final String HOP = "streamfit";

  /** More passes through streamfit than this count as a loop. Chosen to allow a short chain. */
  private static final int MAX_HOPS = 4;

  /** These concern our response to the viewer, and not the bytes that we fetch to adapt. */
  private static final Set<HttpString> NOT_FOR_FETCHES =
      HeaderFields.names(
          "Range If-Range If-Match If-None-Match If-Modified-Since If-Unmodified-Since Accept-Encoding "
              + PlayerHints.HEADERS);

  /** Any other header may carry a credential that can be revoked. */
  private static final Pattern ANONYMOUS =
      Pattern.compile(
          "(?i)Accept|Accept-Language|User-Agent|Referer|Origin|Via|Forwarded|X-Forwarded-.*|Sec-.*|Priority|DNT|Icy-MetaData");

  /** The viewer of an exchange that {@link Forwarding} has seen. */
  public static Viewer of(HttpServerExchange exchange, PublicAddress address) {
    HeaderMap forwarded = HeaderFields.copyEndToEnd(exchange.getRequestHeaders(), new HeaderMap());
    // HTTP/2 may split the cookies, which HTTP/1.1 may not (RFC 9113, 8.2.3).
    Cookies.assembleCrumbs(forwarded);
    forwarded.remove(Headers.HOST);
    forwarded.remove(Headers.CONTENT_LENGTH);
    if (HeaderFields.append(forwarded, Headers.VIA, "1.1 " + HOP).split(HOP, -1).length
        > MAX_HOPS + 1) {
      throw new HttpFailure(508, "the origin leads back to this proxy");
    }
    String query = exchange.getQueryString();
    return new Viewer(forwarded, query, address, new DownloadDemand(), new CookieJar(), true);
  }

  /** The same viewer, for a URL that no manifest lists and that may be an endless stream. */
  public Viewer guardedAgainstEndless() {
    return new Viewer(forwarded, query, address, demand, cookies, false);
  }

  /** Leaves out the headers and the query, which may hold credentials. */
  @Override
  public String toString() {
    return "Viewer";
  }

  /** Guards the response against an endless body, if this viewer may meet one. */
  OriginResponse bounded(OriginResponse response) throws IOException {
    return expectsEnd ? response : EndlessStreamGuard.around(response);
  }

  public boolean forbidsTransform() {
    return CacheRules.forbidsTransform(forwarded);
  }

  public PlayerHints hints() {
    return PlayerHints.of(forwarded, query);
  }

  /** For a request that passes through: the CMCD that was taken out of its query. */
  public String cmcdQuery() {
    return Urls.escape(PlayerHints.cmcdOf(query));
  }

  /** Identifies a viewer by the CMCD session, or else by address and user agent. */
  public String sessionKey() {
    String session = hints().session();
    String agent = String.valueOf(forwarded.getFirst(Headers.USER_AGENT));
    String hops = String.valueOf(forwarded.getFirst(Headers.X_FORWARDED_FOR));
    return session.isEmpty() ? Digests.ofParts(hops, agent) : Digests.ofParts(session);
  }

  /** A new set of headers for fetching something to adapt. */
  HeaderMap fetchHeaders() {
    return HeaderFields.copy(forwarded, new HeaderMap(), name -> !NOT_FOR_FETCHES.contains(name));
  }

  /** Equal for viewers that an origin cannot tell apart. */
  String identity() {
    // Sorted, since a map's order changes with the number of headers in it.
    return forwarded.getHeaderNames().stream()
        .filter(name -> !NOT_FOR_FETCHES.contains(name))
        .map(name -> name + "" + forwarded.get(name) + "\n")
        .sorted()
        .collect(Collectors.joining());
  }

  /** The values of some of the headers, as one text. */
  String valuesOf(HttpString... names) {
    return Stream.of(names)
        .map(name -> String.valueOf(forwarded.get(name)))
        .collect(Collectors.joining("\n"));
  }

  /** If so, the origin is asked every time. A viewer's Cache-Control has the same effect. */
  boolean mayHaveCredentials() {
    return !cookies.isEmpty()
        || fetchHeaders().getHeaderNames().stream()
            .anyMatch(name -> !ANONYMOUS.matcher(name.toString()).matches());
  }
}
