package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Urls;
import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;
import java.net.URLDecoder;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a player reports of its throughput and buffer, in CMCD (CTA-5004, versions 1 and 2) and in
 * client hints. Malformed values are ignored.
 *
 * @param session CMCD's {@code sid}, or empty
 * @param bufferSeconds 0 while the player starts or has just stalled
 */
public record PlayerHints(
    String session,
    OptionalDouble linkKbps,
    OptionalDouble bufferSeconds,
    OptionalDouble segmentSeconds,
    boolean savesData) {
  static final String CMCD_HEADERS = "CMCD-Request CMCD-Object CMCD-Status CMCD-Session";
  public static final String HEADERS = CMCD_HEADERS + " Save-Data Downlink ECT RTT";

  private static final String PARAMETER = "CMCD=";
  private static final int MAX_DICTIONARY_CHARS = 8192;
  private static final Pattern NUMBER = Pattern.compile("\\d{1,9}(\\.\\d{1,9})?");

  /** The ceiling of each effective connection type ({@code ECT}). {@code 4g} has none. */
  private static final Map<String, Double> CONNECTION_TYPE_KBPS =
      Map.of("slow-2g", 50.0, "2g", 70.0, "3g", 700.0);

  public static PlayerHints of(HeaderMap headers, String query) {
    Map<String, String> cmcd = new HashMap<>();
    for (String parameter : cmcdOf(query).split("&", -1)) {
      if (!parameter.isEmpty()) {
        readDictionary(
            URLDecoder.decode(Urls.escape(parameter.substring(PARAMETER.length())), UTF_8), cmcd);
      }
    }
    for (String name : CMCD_HEADERS.split(" ", -1)) {
      readDictionary(HeaderFields.joined(headers, new HttpString(name)), cmcd);
    }
    OptionalDouble reported = number(cmcd.get("mtp"), 1).filter(kbps -> kbps > 0).findFirst();
    String session = cmcd.getOrDefault("sid", "");
    return new PlayerHints(
        session.matches("\".{1,128}\"") ? session : "",
        reported.isPresent() ? reported : clientHintKbps(headers),
        isSet(cmcd.get("su")) || isSet(cmcd.get("bs"))
            ? OptionalDouble.of(0)
            : number(cmcd.get("bl"), 0.001).findFirst(),
        number(cmcd.get("d"), 0.001).filter(seconds -> seconds > 0).findFirst(),
        token(headers, "Save-Data").equals("on"));
  }

  /** The CMCD parameters of a query, as they were written. */
  public static String cmcdOf(String query) {
    return select(query, true);
  }

  /** The query without CMCD, which is what signatures and cache keys see. */
  public static String withoutCmcd(String query) {
    return select(query, false);
  }

  private static String select(String query, boolean cmcd) {
    return Stream.of(query.split("&", -1))
        .filter(each -> each.startsWith(PARAMETER) == cmcd)
        .collect(Collectors.joining("&"));
  }

  private static OptionalDouble clientHintKbps(HeaderMap headers) {
    double ceiling = CONNECTION_TYPE_KBPS.getOrDefault(token(headers, "ECT"), 0.0);
    DoubleStream downlink = number(headers.getFirst("Downlink"), 1000);
    return DoubleStream.concat(downlink, DoubleStream.of(ceiling)).filter(kbps -> kbps > 0).min();
  }

  private static String token(HeaderMap headers, String name) {
    return Objects.toString(headers.getFirst(name), "")
        .replaceFirst(";.*", "")
        .strip()
        .toLowerCase(Locale.ROOT);
  }

  /** Splits at commas outside quoted strings. A key with no value is true. */
  private static void readDictionary(String text, Map<String, String> into) {
    int start = 0;
    boolean quoted = false;
    for (int at = 0; at <= text.length() && at <= MAX_DICTIONARY_CHARS; at++) {
      char next = at < text.length() ? text.charAt(at) : ',';
      if (quoted && next == '\\') {
        at++;
      } else if (next == '"') {
        quoted = !quoted;
      } else if (next == ',' && !quoted) {
        String[] pair = text.substring(start, at).split("=", 2);
        into.put(pair[0].strip(), pair.length < 2 ? "?1" : pair[1].strip());
        start = at + 1;
      }
    }
  }

  private static boolean isSet(@Nullable String value) {
    return "?1".equals(value);
  }

  /** A number, or the video's from a list such as {@code (400;v 64;a)}; otherwise empty. */
  private static DoubleStream number(@Nullable String value, double unit) {
    String text = value == null ? "" : value.strip();
    boolean listed = text.startsWith("(") && text.endsWith(")");
    return (listed
            ? Stream.of(text.substring(1, text.length() - 1).strip().split(" +", -1))
            : Stream.of(text))
        .sorted(Comparator.comparing(item -> !item.matches("[^;]*;a?v(;.*)?")))
        .limit(1)
        .map(item -> item.replaceFirst(";.*", ""))
        .filter(NUMBER.asMatchPredicate())
        .mapToDouble(item -> unit * Double.parseDouble(item));
  }
}
