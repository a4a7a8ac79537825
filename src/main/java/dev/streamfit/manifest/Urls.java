package dev.streamfit.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** URLs as manifests write them, which is often not valid for {@link URI}. */
public final class Urls {
  private static final Pattern ABSOLUTE = Pattern.compile("^[A-Za-z][A-Za-z0-9+.-]*:");
  private static final Pattern ILLEGAL =
      Pattern.compile("[^A-Za-z0-9._~:/?@!$&'()*+,;=%-]+|%(?![0-9A-Fa-f]{2})");
  private static final Pattern PARTS =
      Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*://[^/?]*)?([^?]*)(\\?.*)?", Pattern.DOTALL);

  private Urls() {}

  /** Resolves a reference against an absolute URL (RFC 3986, 5.2). */
  public static String resolve(String base, String reference) {
    String wanted = reference.strip().replaceFirst("(?s)#.*", "");
    if (wanted.startsWith("//")) {
      wanted = base.substring(0, base.indexOf(':') + 1) + wanted;
    }
    Matcher from = parts(base);
    Matcher to = parts(wanted);
    if (to.group(1) == null && ABSOLUTE.matcher(wanted).find()) {
      return wanted;
    }
    String server = Objects.toString(to.group(1) == null ? from.group(1) : to.group(1), "");
    String path = to.group(2);
    String query = to.group(3);
    if (to.group(1) == null && path.isEmpty()) {
      path = from.group(2);
      query = query == null ? from.group(3) : query;
    } else if (to.group(1) == null && !path.startsWith("/")) {
      path = from.group(2).substring(0, from.group(2).lastIndexOf('/') + 1) + path;
    }
    return server + escape(withoutDotSegments(path) + Objects.toString(query, ""));
  }

  /** Percent-encodes what is illegal in a path or query, and leaves existing escapes alone. */
  public static String escape(String pathAndQuery) {
    HexFormat hex = HexFormat.of().withPrefix("%").withUpperCase();
    return ILLEGAL
        .matcher(pathAndQuery)
        .replaceAll(run -> hex.formatHex(run.group().getBytes(UTF_8)));
  }

  /** Undoes percent-encoding. Unlike in a form, a plus sign stays one. */
  public static String decode(String text) {
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  public static String withoutQuery(String url) {
    return url.contains("?") ? url.substring(0, url.indexOf('?')) : url;
  }

  /** The URL with more parameters at the end of its query. */
  public static String withParameters(String url, String parameters) {
    return parameters.isEmpty() ? url : url + (url.contains("?") ? "&" : "?") + parameters;
  }

  /** What follows a URL's question mark. */
  public static String query(String url) {
    return url.contains("?") ? url.substring(url.indexOf('?') + 1) : "";
  }

  /** The first value of a parameter of a URL's query, still percent-encoded. */
  public static Optional<String> parameter(String url, String name) {
    return Stream.of(query(url).split("&", -1))
        .filter(each -> !name.isEmpty() && each.startsWith(name + "="))
        .map(each -> each.substring(name.length() + 1))
        .findFirst();
  }

  /** A message's text without the queries, user names and passwords of its URLs. */
  public static String withoutSecrets(String text) {
    return text.replaceAll("(?<=:/)(/?)\\S*@", "$1")
        .replaceAll("[^\\s'=/:]+:[^\\s/]*@", "")
        .replaceAll("\\?[^\\s']+", "?...");
  }

  private static Matcher parts(String url) {
    Matcher parts = PARTS.matcher(url);
    if (!parts.matches()) {
      throw new IllegalStateException("every text has these parts");
    }
    return parts;
  }

  private static String withoutDotSegments(String path) {
    Deque<String> kept = new ArrayDeque<>();
    String[] names = (path.startsWith("/") ? path.substring(1) : path).split("/", -1);
    for (int at = 0; at < names.length; at++) {
      if (names[at].equals("..")) {
        kept.pollLast();
      }
      if (!names[at].equals(".") && !names[at].equals("..")) {
        kept.add(names[at]);
      } else if (at == names.length - 1) {
        kept.add("");
      }
    }
    return "/" + String.join("/", kept);
  }
}
