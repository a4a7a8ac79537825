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

/** Whoever asks, as an origin sees them: by the headers that we pass on. */
public final class Viewer {
  private static final String HOP = "streamfit";
  private static final int MAX_HOPS = 4;

  /** These are about the viewer's copy of our answer, and not about the bytes that we adapt. */
  private static final Set<HttpString> NOT_FOR_FETCHES =
      HeaderFields.names(
          "Range If-Range If-Match If-None-Match If-Modified-Since If-Unmodified-Since Accept-Encoding "
              + PlayerHints.HEADERS);

  /** Any other header may carry a credential that can be revoked. */
  private static final Pattern ANONYMOUS =
      Pattern.compile(
          "(?i)Accept|Accept-Language|User-Agent|Referer|Origin|Via|Forwarded|X-Forwarded-.*|Sec-.*|Priority|DNT|Icy-MetaData");

  private final HeaderMap forwarded;
  private final String query;
  private final PublicAddress address;
  private final DownloadDemand demand;
  private final CookieJar cookies;
  private final boolean expectsEnd;

  private Viewer(Viewer other, boolean expectsEnd) {
    forwarded = other.forwarded;
    query = other.query;
    address = other.address;
    demand = other.demand;
    cookies = other.cookies;
    this.expectsEnd = expectsEnd;
  }

  /** The viewer of an exchange that {@link Forwarding} has seen. */
  public Viewer(HttpServerExchange exchange, PublicAddress front) {
    forwarded = new HeaderMap();
    query = exchange.getQueryString();
    this.address = front;
    demand = new DownloadDemand();
    cookies = new CookieJar();
    expectsEnd = true;
    HeaderFields.copyEndToEnd(exchange.getRequestHeaders(), forwarded);
    // HTTP/2 may split the cookies, which HTTP/1.1 may not (RFC 9113, 8.2.3).
    Cookies.assembleCrumbs(forwarded);
    forwarded.remove(Headers.HOST);
    forwarded.remove(Headers.CONTENT_LENGTH);
    if (HeaderFields.append(forwarded, Headers.VIA, "1.1 " + HOP).split(HOP, -1).length
        > MAX_HOPS + 1) {
      throw new HttpFailure(508, "the origin leads back to this proxy");
    }
  }

  public PublicAddress address() {
    return address;
  }

  public DownloadDemand demand() {
    return demand;
  }

  CookieJar cookies() {
    return cookies;
  }

  /** The same viewer, for what no manifest vouches for, and which may so be an endless stream. */
  public Viewer guardedAgainstEndless() {
    return new Viewer(this, false);
  }

  /** The answer, whose body gives up on an endless stream if this viewer may meet one. */
  OriginResponse bounded(OriginResponse answer) throws IOException {
    return expectsEnd ? answer : EndlessStreamGuard.around(answer);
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

  /** Tells viewers apart: by their player's session, or else by their address and program. */
  public String sessionKey() {
    String session = hints().session();
    return session.isEmpty()
        ? Digests.ofParts(
            String.valueOf(forwarded.getFirst(Headers.X_FORWARDED_FOR)),
            String.valueOf(forwarded.getFirst(Headers.USER_AGENT)))
        : Digests.ofParts(session);
  }

  /** For a request that passes through. */
  public HeaderMap allHeaders() {
    return forwarded;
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

  /**
   * Whether the origin must be asked every time. A viewer's own Cache-Control counts as such a
   * header.
   */
  boolean mayHaveCredentials() {
    return !cookies.isEmpty()
        || fetchHeaders().getHeaderNames().stream()
            .anyMatch(name -> !ANONYMOUS.matcher(name.toString()).matches());
  }
}
