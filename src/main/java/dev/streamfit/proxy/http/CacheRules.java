package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads and edits {@code Cache-Control}, and the headers that take its place for CDNs. */
public final class CacheRules {
  /** RFC 9213's header, its vendors' forms, and the older ones that CDNs and nginx obey. */
  private static final Pattern CDN_HEADERS =
      Pattern.compile("(?i).+-Cache-Control|Surrogate-Control|Edge-Control|X-Accel-Expires");

  private static final Pattern STANDARD_HEADERS =
      Pattern.compile("(?i)Cache-Control|Expires|Pragma|Vary|Surrogate-Key|(Edge-)?Cache-Tag");
  private static final Pattern NO_STORE = Pattern.compile("(?i)\\b(no-store|private)\\b");
  private static final String NO_TRANSFORM = "no-transform";

  private CacheRules() {}

  /** Whether a header tells caches how to keep or purge a response. */
  public static boolean isCacheHeader(HttpString name) {
    return isCdnHeader(name) || STANDARD_HEADERS.matcher(name.toString()).matches();
  }

  private static boolean isCdnHeader(HttpString name) {
    return CDN_HEADERS.matcher(name.toString()).matches();
  }

  /** Whether any header forbids a shared cache to store the response. */
  static boolean forbidsStoring(HeaderMap headers) {
    return headers.getHeaderNames().stream()
        .filter(name -> name.equals(Headers.CACHE_CONTROL) || isCdnHeader(name))
        .anyMatch(name -> NO_STORE.matcher(HeaderFields.joined(headers, name)).find());
  }

  /** Sets {@code Cache-Control}, and removes whatever a CDN would obey in its place. */
  public static void override(HeaderMap response, String cacheControl) {
    List.copyOf(response.getHeaderNames()).stream()
        .filter(CacheRules::isCdnHeader)
        .forEach(response::remove);
    response.remove(Headers.EXPIRES);
    response.remove(Headers.AGE);
    response.put(Headers.CACHE_CONTROL, cacheControl);
  }

  public static boolean forbidsTransform(HeaderMap headers) {
    return HeaderFields.items(headers, Headers.CACHE_CONTROL)
        .anyMatch(NO_TRANSFORM::equalsIgnoreCase);
  }

  /** Removes the origin's {@code no-transform} from a response that was adapted on request. */
  static void markTransformed(HeaderMap response) {
    if (forbidsTransform(response)) {
      String rest =
          HeaderFields.items(response, Headers.CACHE_CONTROL)
              .filter(each -> !each.equalsIgnoreCase(NO_TRANSFORM))
              .collect(Collectors.joining(", "));
      response.remove(Headers.CACHE_CONTROL);
      if (!rest.isEmpty()) {
        response.put(Headers.CACHE_CONTROL, rest);
      }
    }
  }
}
