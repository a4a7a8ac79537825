package dev.streamfit.proxy.pages;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markup. Text becomes markup only by being escaped, so a file's name stays text. */
record Html(String markup) {
  static final Html NONE = new Html("");

  private static final Pattern SLOT = Pattern.compile("\\{(\\d)}");

  /** Fills {@code {0}}, {@code {1}} and so on. Any value but an {@code Html} is text. */
  static Html of(String template, Object... values) {
    return new Html(
        SLOT.matcher(template)
            .replaceAll(
                slot -> {
                  Object value = values[Integer.parseInt(slot.group(1))];
                  return Matcher.quoteReplacement(
                      value instanceof Html html ? html.markup() : escape(value.toString()));
                }));
  }

  static Html join(Stream<Html> parts) {
    return new Html(parts.map(Html::markup).collect(Collectors.joining("\n")));
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
