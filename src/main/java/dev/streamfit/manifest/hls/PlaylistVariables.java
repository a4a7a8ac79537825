package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.Urls;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The variables of an HLS playlist (RFC 8216bis, 4.3), which its {@code EXT-X-DEFINE} tags set. */
final class PlaylistVariables {
  private static final Pattern REFERENCE = Pattern.compile("\\{\\$([\\w-]+)}");
  private static final int MAX_URL_CHARS = 16_384;

  private final Map<String, String> values = new TreeMap<>();

  /** Applies a tag of the playlist at {@code url}. {@code imported} are its master's variables. */
  void define(AttributeList tag, String url, Map<String, String> imported) {
    if (!tag.get("NAME").isEmpty()) {
      values.put(tag.get("NAME"), tag.get("VALUE"));
    }
    String name = tag.get("IMPORT");
    Optional.ofNullable(imported.get(name)).ifPresent(value -> values.put(name, value));
    String parameter = tag.get("QUERYPARAM");
    Urls.parameter(url, parameter)
        .map(value -> Urls.decode(Urls.escape(value)))
        .ifPresent(value -> values.put(parameter, value));
  }

  Map<String, String> values() {
    return Collections.unmodifiableMap(values);
  }

  /** The text with its variables' values; empty if one has none, or if it grows out of bounds. */
  Optional<String> substitute(String text) {
    StringBuilder filled = new StringBuilder();
    Matcher variable = REFERENCE.matcher(text);
    while (variable.find()) {
      String value = values.get(variable.group(1));
      if (value == null || filled.length() > MAX_URL_CHARS) {
        return Optional.empty();
      }
      variable.appendReplacement(filled, Matcher.quoteReplacement(value));
    }
    return Optional.of(variable.appendTail(filled).toString());
  }

  /** The first variable in a text that has no value. */
  Optional<String> firstUnknownIn(String text) {
    Stream<String> names = REFERENCE.matcher(text).results().map(found -> found.group(1));
    return names.filter(name -> !values.containsKey(name)).findFirst();
  }
}
