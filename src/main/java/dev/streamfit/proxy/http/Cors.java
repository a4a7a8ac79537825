package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/** Which web pages may read responses. The origin's own CORS headers take precedence. */
public record Cors(Set<String> pages) {
  public static final Cors OFF = new Cors(Set.of());

  private static final HttpString ALLOW_ORIGIN = new HttpString("Access-Control-Allow-Origin");
  private static final HttpString ALLOW_CREDENTIALS =
      new HttpString("Access-Control-Allow-Credentials");
  private static final HttpString ALLOW_TIMING = new HttpString("Timing-Allow-Origin");
  private static final HttpString EXPOSE = new HttpString("Access-Control-Expose-Headers");

  public static Cors parse(String text) {
    Set<String> pages = new HashSet<>();
    for (String page : text.split("[,;\\s]+", -1)) {
      if (!page.matches("\\*|(?i)https?://[^/]+/?")) {
        throw new IllegalArgumentException(
            "'" + page + "' is not a web origin; write it like https://www.example.com");
      }
      pages.add(page.replaceFirst("/$", "").toLowerCase(Locale.ROOT));
    }
    return new Cors(pages);
  }

  /** Adds to the headers of a response that is about to start. */
  public void apply(HeaderMap request, HeaderMap response) {
    if (!response.contains(ALLOW_ORIGIN) && !pages.isEmpty()) {
      String page = request.getFirst(Headers.ORIGIN);
      if (!pages.equals(Set.of("*"))) {
        response.add(Headers.VARY, "Origin");
      }
      if (page != null && pages.contains(page)) {
        response.put(ALLOW_ORIGIN, page).put(ALLOW_CREDENTIALS, "true");
      } else if (pages.contains("*")) {
        response.put(ALLOW_ORIGIN, "*");
      }
    }
    if (response.contains(ALLOW_ORIGIN)) {
      response.add(
          EXPOSE,
          "Streamfit-Adaptation, Cache-Status, CMSD-Dynamic, Content-Range, Date, ETag, Retry-After");
      if (!response.contains(ALLOW_TIMING)) {
        // Without it dash.js cannot time a segment that arrives at once, and never sees a fast
        // link.
        response.put(ALLOW_TIMING, response.getFirst(ALLOW_ORIGIN));
      }
    }
  }

  /** Answers a preflight request, if the page is allowed. */
  public boolean allowPreflight(HeaderMap request, HeaderMap response) {
    String page = request.getFirst(Headers.ORIGIN);
    if (page == null || !(pages.contains("*") || pages.contains(page))) {
      return false;
    }
    response.put(new HttpString("Access-Control-Allow-Methods"), "GET, HEAD, POST, OPTIONS");
    response.put(
        new HttpString("Access-Control-Allow-Headers"),
        Objects.toString(request.getFirst("Access-Control-Request-Headers"), "Range"));
    response.put(new HttpString("Access-Control-Max-Age"), 600);
    return true;
  }
}
