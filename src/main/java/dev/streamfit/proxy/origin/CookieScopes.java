package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.PublicAddress;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps cookies with the server that set them. To a browser, all origins and linked hosts are the
 * proxy's one host, under other paths than their own.
 */
final class CookieScopes {
  private static final int TAG_CHARS = 8;

  private static final Pattern DOMAIN = Pattern.compile("(?i);\\s*Domain\\s*=([^;]*)");
  private static final Pattern PATH = Pattern.compile("(?i);\\s*Path\\s*=\\s*(/[^;]*)");

  private CookieScopes() {}

  /** A linked host's cookies are renamed, since the browser mixes them with the origin's. */
  private static String tag(Mount mount) {
    return mount.linked()
        ? "sf" + Digests.ofParts(mount.server()).substring(0, TAG_CHARS) + "_"
        : "";
  }

  /** Removes from a request to a linked host all cookies but those that this host set. */
  static void keepOwn(Mount mount, HeaderMap request) {
    String tag = tag(mount);
    Stream<String> own = pairs(request).filter(pair -> pair.startsWith(tag));
    setPairs(request, own.map(pair -> pair.substring(tag.length())));
  }

  /** Gives a request these cookies in place of its own. */
  static void setPairs(HeaderMap request, Stream<String> pairs) {
    String all = pairs.collect(Collectors.joining("; "));
    request.remove(Headers.COOKIE);
    if (!all.isEmpty()) {
      request.put(Headers.COOKIE, all);
    }
  }

  /** Each {@code name=value} of a request's cookies. */
  static Stream<String> pairs(HeaderMap request) {
    return Stream.of(HeaderFields.first(request, Headers.COOKIE).split(";", -1))
        .map(String::strip)
        .filter(pair -> !pair.isEmpty());
  }

  /** Rewrites the names, domains and paths of a response's cookies for the viewer's browser. */
  static void mapToViewer(Mount mount, PublicAddress address, UrlMapper links, HeaderMap response) {
    for (String line : List.copyOf(response.remove(Headers.SET_COOKIE))) {
      Function<MatchResult, String> keptIfValid =
          domain -> !mount.linked() && address.isInDomain(domain.group(1).strip()) ? "$0" : "";
      String cookie = DOMAIN.matcher(tag(mount) + line.strip()).replaceAll(keptIfValid);
      Matcher path = PATH.matcher(cookie);
      // Browsers refuse a cookie with this prefix for any path but the root.
      List<String> paths =
          path.find() && !cookie.startsWith("__Host-")
              ? links.cookiePaths(path.group(1).strip())
              : List.of();
      for (String each : paths) {
        response.add(
            Headers.SET_COOKIE,
            cookie.substring(0, path.start(1)) + each + cookie.substring(path.end(1)));
      }
      if (paths.isEmpty()) {
        response.add(Headers.SET_COOKIE, cookie);
      }
    }
  }

  /** Pins a cookie's default path, so that it can be passed on in the response for another. */
  static String withExplicitPath(String line, String requestPath) {
    return PATH.matcher(line).find()
        ? line
        : line + "; Path=" + requestPath.substring(0, Math.max(1, requestPath.lastIndexOf('/')));
  }

  static String forAnyDomain(String line) {
    return DOMAIN.matcher(line).replaceAll("");
  }
}
