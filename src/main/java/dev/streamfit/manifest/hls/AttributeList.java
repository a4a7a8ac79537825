package dev.streamfit.manifest.hls;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The attribute list of an HLS tag. An edit leaves every other character as it was. */
public record AttributeList(String text) {
  private static final Pattern ATTRIBUTE =
      Pattern.compile("\\G[\\s,]*+([^=,\\s]++)\\s*+=\\s*+(\"[^\"]*+\"|[^,]*+)");

  /** The value without its quotes; empty if there is none. */
  public String get(String name) {
    Matcher found = find(name);
    return found == null ? "" : unquoted(found.group(2));
  }

  /** The value as a whole number; 0 if it is missing or not a number. */
  public long number(String name) {
    return (long) decimal(name);
  }

  /** The value as a number with a fraction; 0 if it is missing or not a number. */
  double decimal(String name) {
    String value = get(name);
    return value.matches("\\d{1,15}(\\.\\d*)?") ? Double.parseDouble(value) : 0;
  }

  /** The list with an attribute replaced or added. The value is written as given, unquoted. */
  AttributeList with(String name, String value) {
    Matcher found = find(name);
    if (found == null) {
      return new AttributeList(
          text.stripTrailing() + (text.isBlank() ? "" : ",") + name + "=" + value);
    }
    return new AttributeList(
        text.substring(0, found.start(2)) + value + text.substring(found.end(2)));
  }

  AttributeList withQuoted(String name, String value) {
    return with(name, '"' + value + '"');
  }

  AttributeList without(String... names) {
    AttributeList rest = this;
    for (String name : names) {
      Matcher found = rest.find(name);
      if (found != null) {
        String kept = rest.text.substring(0, found.start()) + rest.text.substring(found.end());
        rest = new AttributeList(kept.replaceFirst("^[\\s,]+", ""));
      }
    }
    return rest;
  }

  private @Nullable Matcher find(String name) {
    Matcher each = ATTRIBUTE.matcher(text);
    while (each.find()) {
      if (each.group(1).equalsIgnoreCase(name)) {
        return each;
      }
    }
    return null;
  }

  private static String unquoted(String value) {
    boolean quoted = value.length() >= 2 && value.startsWith("\"") && value.endsWith("\"");
    return quoted ? value.substring(1, value.length() - 1) : value.strip();
  }
}
