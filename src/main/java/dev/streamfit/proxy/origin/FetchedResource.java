package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.Freshness;
import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Bytes that an origin has agreed to give one viewer.
 *
 * @param target where they were found, after redirects
 * @param totalBytes the length of the whole resource, or −1
 * @param supportsRange whether the origin obeyed a Range header
 * @param contactedOrigin whether the origin was asked for this request, or had said before that it
 *     need not be
 * @param content gives the bytes, fetching them again if only their digest was kept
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

  /** Whether a header is one of the origin's rules for caches and pages. */
  static boolean isInherited(HttpString name) {
    return CacheRules.isCacheHeader(name) || CORS_HEADERS.matcher(name.toString()).matches();
  }

  public byte[] bytes() {
    return content.get();
  }

  /** Empty if it is missing. */
  public String header(HttpString name) {
    return Objects.toString(headers.getFirst(name), "");
  }

  boolean hasValidator() {
    return headers.contains(Headers.ETAG) || headers.contains(Headers.LAST_MODIFIED);
  }

  /** Gives an answer that is made from these bytes the origin's rules for caches and pages. */
  public void copyCacheHeaders(HeaderMap answer) {
    for (HeaderValues values : headers) {
      if (isInherited(values.getHeaderName())
          || values.getHeaderName().equals(Headers.SET_COOKIE)) {
        answer.putAll(values.getHeaderName(), values);
      }
    }
    if (freshness.lifetimeSeconds() > 0 && freshness.currentAgeSeconds() > 0) {
      answer.put(Headers.AGE, freshness.currentAgeSeconds());
    }
  }
}
