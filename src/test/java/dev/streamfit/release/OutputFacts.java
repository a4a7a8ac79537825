package dev.streamfit.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The form of what programs read: keys and types, columns, metrics and their labels. */
final class OutputFacts {
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");

  private OutputFacts() {}

  /** Holds today's text to the file of this name under the release's {@code outputs/}. */
  static void assertKept(Release release, String fileName, String today) throws IOException {
    Facts.assertKept(
        fileName, of(fileName, release.text("outputs/" + fileName)), of(fileName, today));
  }

  /** The facts of a {@code .csv}, {@code .prom}, {@code .json} or {@code .jsonl} file's text. */
  static SortedSet<String> of(String fileName, String text) throws IOException {
    return fileName.endsWith(".csv")
        ? ofCsv(text)
        : fileName.endsWith(".prom") ? ofMetrics(text) : ofJson(text);
  }

  /** Of one value, or of several in a row. */
  static SortedSet<String> ofJson(String text) throws IOException {
    SortedSet<String> facts = new TreeSet<>();
    List<JsonNode> values =
        Release.JSON.readerFor(JsonNode.class).<JsonNode>readValues(text).readAll();
    values.forEach(value -> add("$", value, facts));
    return facts;
  }

  private static void add(String path, JsonNode value, SortedSet<String> facts) {
    facts.add(path);
    if (!value.isNull()) {
      facts.add(path + " is " + value.getNodeType().name().toLowerCase(Locale.ROOT));
    }
    if (value.isIntegralNumber()) {
      facts.add(path + " is whole");
    }
    if (value.isArray()) {
      value.forEach(element -> add(path + "[]", element, facts));
    }
    value.properties().forEach(field -> add(path + "." + field.getKey(), field.getValue(), facts));
  }

  /** Scripts pick columns by their place too, so a new one has to come last. */
  private static SortedSet<String> ofCsv(String text) {
    SortedSet<String> facts = new TreeSet<>();
    String[] columns =
        text.lines().filter(line -> !line.startsWith("#")).findFirst().orElse("").split(",");
    for (int at = 0; at < columns.length; at++) {
      facts.add("column " + at + " is " + columns[at]);
    }
    return facts;
  }

  private static SortedSet<String> ofMetrics(String text) {
    SortedSet<String> facts = new TreeSet<>();
    for (String line : text.lines().toList()) {
      if (line.startsWith("# TYPE streamfit_")) {
        facts.add(line);
      } else if (line.startsWith("streamfit_")) {
        String name = line.split("[{ ]", 2)[0];
        facts.add(name);
        LABEL.matcher(line).results().forEach(label -> facts.add(name + " by " + label.group(1)));
      }
    }
    return facts;
  }
}
