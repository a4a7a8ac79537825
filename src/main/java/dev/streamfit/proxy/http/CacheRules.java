package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What an answer's headers tell caches, both {@code Cache-Control} and those meant for CDNs alone.
 */
public final class CacheRules {
  /** RFC 9213's, each vendor's form of it, and the older ones that CDNs and nginx obey. */
  private static final Pattern CDN_HEADERS =
      Pattern.compile("(?i).+-Cache-Control|Surrogate-Control|Edge-Control|X-Accel-Expires");

  private static final Pattern STANDARD_HEADERS =
      Pattern.compile("(?i)Cache-Control|Expires|Pragma|Vary|Surrogate-Key|(Edge-)?Cache-Tag");
  private static final Pattern NO_STORE = Pattern.compile("(?i)\\b(no-store|private)\\b");
  private static final String NO_TRANSFORM = "no-transform";

  private CacheRules() {}

  /** Whether a header tells caches how to keep or purge an answer. */
  public static boolean isCacheHeader(HttpString name) {
    return isCdnHeader(name) || STANDARD_HEADERS.matcher(name.toString()).matches();
  }

  private static boolean isCdnHeader(HttpString name) {
    return CDN_HEADERS.matcher(name.toString()).matches();
  }

  /** Whether any of them forbids a shared cache to keep it. */
  static boolean forbidsStoring(HeaderMap headers) {
    return headers.getHeaderNames().stream()
        .filter(name -> name.equals(Headers.CACHE_CONTROL) || isCdnHeader(name))
        .anyMatch(name -> NO_STORE.matcher(HeaderFields.joined(headers, name)).find());
  }

  /** Sets {@code Cache-Control}, and removes whatever a CDN would obey in its place. */
  public static void override(HeaderMap answer, String cacheControl) {
    List.copyOf(answer.getHeaderNames()).stream()
        .filter(CacheRules::isCdnHeader)
        .forEach(answer::remove);
    answer.remove(Headers.EXPIRES);
    answer.remove(Headers.AGE);
    answer.put(Headers.CACHE_CONTROL, cacheControl);
  }

  public static boolean forbidsTransform(HeaderMap headers) {
    return HeaderFields.items(headers, Headers.CACHE_CONTROL)
        .anyMatch(NO_TRANSFORM::equalsIgnoreCase);
  }

  /** Takes the origin's {@code no-transform} off an answer that has been transformed on request. */
  public static void markTransformed(HeaderMap answer) {
    if (forbidsTransform(answer)) {
      String rest =
          HeaderFields.items(answer, Headers.CACHE_CONTROL)
              .filter(each -> !each.equalsIgnoreCase(NO_TRANSFORM))
              .collect(Collectors.joining(", "));
      answer.remove(Headers.CACHE_CONTROL);
      if (!rest.isEmpty()) {
        answer.put(Headers.CACHE_CONTROL, rest);
      }
    }
  }
}
