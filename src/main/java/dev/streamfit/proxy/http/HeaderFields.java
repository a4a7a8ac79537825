package dev.streamfit.proxy.http;

import io.undertow.util.DateUtils;
import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and copies HTTP header fields. */
public final class HeaderFields {
  private static final Set<HttpString> HOP_BY_HOP =
      names(
          "Connection Keep-Alive Proxy-Connection Proxy-Authenticate Proxy-Authorization TE Trailer Transfer-Encoding Upgrade HTTP2-Settings Expect Alt-Svc");

  private HeaderFields() {}

  public static Set<HttpString> names(String list) {
    return split(list).map(HttpString::new).collect(Collectors.toUnmodifiableSet());
  }

  /** The items of a list that commas, semicolons or white space separate. */
  public static Stream<String> split(String list) {
    return Stream.of(list.split("[,;\\s]+", -1)).filter(item -> !item.isEmpty());
  }

  /** The field's first line, or empty. */
  public static String first(HeaderMap headers, HttpString name) {
    return Objects.toString(headers.getFirst(name), "");
  }

  public static List<String> lines(HeaderMap headers, HttpString name) {
    return headers.contains(name) ? headers.get(name) : List.of();
  }

  /** All of the field's lines as one list, or empty. */
  public static String joined(HeaderMap headers, HttpString name) {
    return String.join(",", lines(headers, name));
  }

  /** The comma-separated items of all the field's lines. */
  static Stream<String> items(HeaderMap headers, HttpString name) {
    return Stream.of(joined(headers, name).split(",", -1)).map(String::strip);
  }

  static @Nullable Instant date(HeaderMap headers, HttpString name) {
    Date parsed = headers.contains(name) ? DateUtils.parseDate(headers.getFirst(name)) : null;
    return parsed == null ? null : parsed.toInstant();
  }

  /** Adds an item to a field's list, and returns the list. */
  public static String append(HeaderMap headers, HttpString name, String value) {
    String all =
        headers.contains(name) ? String.join(", ", headers.get(name)) + ", " + value : value;
    headers.put(name, all);
    return all;
  }

  /** Copies the wanted fields, and returns {@code to}. */
  public static HeaderMap copy(HeaderMap from, HeaderMap to, Predicate<HttpString> wanted) {
    for (HeaderValues values : from) {
      if (wanted.test(values.getHeaderName())) {
        to.putAll(values.getHeaderName(), values);
      }
    }
    return to;
  }

  /** Copies all but the hop-by-hop fields (RFC 9110, 7.6.1) and HTTP/2's pseudo-headers. */
  public static HeaderMap copyEndToEnd(HeaderMap from, HeaderMap to) {
    copy(from, to, name -> !HOP_BY_HOP.contains(name) && name.byteAt(0) != ':');
    items(from, Headers.CONNECTION).filter(name -> !name.isEmpty()).forEach(to::remove);
    return to;
  }
}
