package dev.streamfit.proxy;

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
 * @param ranged whether the origin obeyed a Range header
 * @param asked whether the origin was asked for this request, or had said before that it need not
 *     be
 * @param content gives the bytes, fetching them again if only their digest was kept
 */
record Fetched(
    String target,
    String digest,
    HeaderMap headers,
    Freshness freshness,
    long totalBytes,
    boolean ranged,
    boolean asked,
    Supplier<byte[]> content) {
  private static final Pattern FOR_PAGES =
      Pattern.compile("(?i)Access-Control-.*|Timing-Allow-Origin");

  /** Whether a header is one of the origin's rules for caches and pages. */
  static boolean isRule(HttpString name) {
    return CacheRules.isRule(name) || FOR_PAGES.matcher(name.toString()).matches();
  }

  byte[] bytes() {
    return content.get();
  }

  /** Empty if it is missing. */
  String header(HttpString name) {
    return Objects.toString(headers.getFirst(name), "");
  }

  boolean hasValidator() {
    return headers.contains(Headers.ETAG) || headers.contains(Headers.LAST_MODIFIED);
  }

  /** Gives an answer that is made from these bytes the origin's rules for caches and pages. */
  void bequeath(HeaderMap answer) {
    for (HeaderValues values : headers) {
      if (isRule(values.getHeaderName()) || values.getHeaderName().equals(Headers.SET_COOKIE)) {
        answer.putAll(values.getHeaderName(), values);
      }
    }
    if (freshness.lifetimeSeconds() > 0 && freshness.currentAgeSeconds() > 0) {
      answer.put(Headers.AGE, freshness.currentAgeSeconds());
    }
  }
}
