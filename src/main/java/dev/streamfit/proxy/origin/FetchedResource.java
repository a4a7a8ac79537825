package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.Freshness;
import dev.streamfit.proxy.http.HeaderFields;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * A resource, or a range of it, that an origin has agreed to give one viewer.
 *
 * @param target where it was found, after redirects
 * @param totalBytes the length of the whole resource, or −1
 * @param contactedOrigin false if a fresh earlier response made a request needless
 * @param content gives the bytes, and fetches them again if only their digest was kept
 */
public record FetchedResource(
    String target,
    String digest,
    HeaderMap headers,
    Freshness freshness,
    long totalBytes,
    boolean supportsRange,
    boolean contactedOrigin,
    Supplier<byte[]> content) {
  private static final Pattern CORS_HEADERS =
      Pattern.compile("(?i)Access-Control-.*|Timing-Allow-Origin");

  /** Whether a header is about caching or CORS, and so also holds for what is made from this. */
  static boolean isInherited(HttpString name) {
    return CacheRules.isCacheHeader(name) || CORS_HEADERS.matcher(name.toString()).matches();
  }

  FetchedResource with(
      HeaderMap headers, Freshness freshness, boolean contactedOrigin, Supplier<byte[]> content) {
    return new FetchedResource(
        target, digest, headers, freshness, totalBytes, supportsRange, contactedOrigin, content);
  }

  public byte[] bytes() {
    return content.get();
  }

  /** Empty if it is missing. */
  public String header(HttpString name) {
    return HeaderFields.first(headers, name);
  }

  boolean hasValidator() {
    return headers.contains(Headers.ETAG) || headers.contains(Headers.LAST_MODIFIED);
  }

  /** Only a strong tag proves that another viewer would be sent the same bytes. */
  boolean hasStrongTag() {
    return header(Headers.ETAG).startsWith("\"");
  }

  /** Gives a response that is made from this the origin's cache and CORS headers, and cookies. */
  public void copyCacheHeaders(HeaderMap response) {
    HeaderFields.copy(
        headers, response, name -> isInherited(name) || name.equals(Headers.SET_COOKIE));
    if (freshness.lifetimeSeconds() > 0 && freshness.currentAgeSeconds() > 0) {
      response.put(Headers.AGE, freshness.currentAgeSeconds());
    }
  }
}
