package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.HeaderFields;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.hc.client5.http.cookie.BasicCookieStore;
import org.apache.hc.client5.http.cookie.Cookie;
import org.apache.hc.client5.http.cookie.CookieOrigin;
import org.apache.hc.client5.http.cookie.CookieSpec;
import org.apache.hc.client5.http.cookie.CookieStore;
import org.apache.hc.client5.http.cookie.MalformedCookieException;
import org.apache.hc.client5.http.impl.cookie.RFC6265LaxSpec;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.message.BasicHeader;

/**
 * The cookies that are set while the proxy fetches in a viewer's place: by a redirect, or by a
 * master playlist for the files that it lists. It lasts for one request, and goes by the viewer's
 * paths.
 */
final class CookieJar {
  private static final CookieSpec RULES = new RFC6265LaxSpec();

  /** One host for all servers, since {@link CookieScopes} has already mapped their cookies. */
  private static final String HOST = "proxy.invalid";

  private final CookieStore store = new BasicCookieStore();

  /** Every cookie that was set or deleted, whose old value the viewer's request may still have. */
  private final List<Cookie> overridden = new CopyOnWriteArrayList<>();

  private static CookieOrigin at(String path) {
    return new CookieOrigin(HOST, 443, path, true);
  }

  /** Stores the cookies that the response for a path sets. */
  void accept(String path, HeaderMap response) {
    for (String line : HeaderFields.lines(response, Headers.SET_COOKIE)) {
      Header header = new BasicHeader(Headers.SET_COOKIE_STRING, CookieScopes.forAnyDomain(line));
      try {
        for (Cookie cookie : RULES.parse(header, at(path))) {
          store.addCookie(cookie);
          overridden.add(cookie);
        }
      } catch (MalformedCookieException e) {
        // A browser would ignore it too.
      }
    }
  }

  /** Adds the matching cookies to a request, in place of any with the same names. */
  void addTo(String path, HeaderMap request) {
    List<String> names = matching(overridden, path).map(cookie -> cookie.getName() + "=").toList();
    if (names.isEmpty()) {
      return;
    }
    CookieScopes.setPairs(
        request,
        Stream.concat(
            CookieScopes.pairs(request).filter(pair -> names.stream().noneMatch(pair::startsWith)),
            matching(store.getCookies(), path)
                .map(cookie -> cookie.getName() + "=" + Objects.toString(cookie.getValue(), ""))));
  }

  private static Stream<Cookie> matching(List<Cookie> cookies, String path) {
    return cookies.stream().filter(cookie -> RULES.match(cookie, at(path)));
  }

  boolean isEmpty() {
    return store.getCookies().isEmpty();
  }
}
