package dev.streamfit.packaging.text;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads ASS and SSA. Of their styling, WebVTT can keep bold, italic, underline and "at the top".
 */
final class AssScript {
  private static final List<String> EVENT_FIELDS =
      List.of(
          "layer", "start", "end", "style", "name", "marginl", "marginr", "marginv", "effect",
          "text");
  private static final Pattern TIME =
      Pattern.compile("-?\\d{1,4}:\\d{1,2}:\\d{1,2}(?:[.:]\\d{1,9})?");
  private static final Pattern MARKUP = Pattern.compile("\\\\([Nnh{}])|\\{([^{}]*+)}");
  private static final Pattern OVERRIDE =
      Pattern.compile("\\\\(?:([biup]|an?)(\\d{0,3}) *(?=\\\\|$)|r([^\\\\]*+))");

  /** {@code \b} also takes a font's weight, and this is the first that counts as bold. */
  private static final int BOLD_WEIGHT = 600;

  /** Each style's fields, by its name in lower case. */
  private final Map<String, Map<String, String>> styles = new HashMap<>();

  private final List<Map<String, String>> dialogue = new ArrayList<>();
  private boolean drawing;

  /** Reads a whole script, or the header of an embedded one. */
  AssScript(String text) {
    List<String> format = EVENT_FIELDS;
    for (String line : text.lines().toList()) {
      String[] pair = line.strip().split(":", 2);
      switch (pair.length < 2
          ? pair[0].toLowerCase(Locale.ROOT)
          : pair[0].strip().toLowerCase(Locale.ROOT) + ":") {
        case "[events]" -> format = EVENT_FIELDS;
        case "format:" ->
            format = List.of(pair[1].toLowerCase(Locale.ROOT).replaceAll("\\s", "").split(",", -1));
        case "style:" -> {
          Map<String, String> style = fields(format, pair[1]);
          styles.put(key(style.getOrDefault("name", "")), style);
        }
        case "dialogue:" -> dialogue.add(fields(format, pair[1]));
        default -> {}
      }
    }
  }

  static boolean isScript(String text) {
    return text.lines()
        .map(String::strip)
        .anyMatch(
            line -> line.equalsIgnoreCase("[Script Info]") || line.equalsIgnoreCase("[Events]"));
  }

  private static Map<String, String> fields(List<String> format, String line) {
    String[] values = line.split(",", format.size());
    Map<String, String> fields = new HashMap<>();
    for (int at = 0; at < values.length; at++) {
      fields.put(format.get(at), values[at].strip());
    }
    return fields;
  }

  private static String key(String style) {
    return style.strip().replaceFirst("^\\*", "").toLowerCase(Locale.ROOT);
  }

  List<Cue> cues() {
    List<Cue> cues = new ArrayList<>();
    for (Map<String, String> line : dialogue) {
      String start = line.getOrDefault("start", "");
      String end = line.getOrDefault("end", "");
      if (TIME.matcher(start).matches() && TIME.matcher(end).matches()) {
        cues.add(
            read(line.getOrDefault("style", ""), line.getOrDefault("text", ""))
                .build(TimedLines.timeUs(start), TimedLines.timeUs(end), ""));
      }
    }
    return cues;
  }

  /**
   * Reads an event as Matroska stores it: its order, layer and style, five more fields, and the
   * text.
   */
  CueBuilder readStored(String event) {
    String[] fields = event.split(",", 9);
    return fields.length < 9 ? new CueBuilder() : read(fields[2], fields[8]);
  }

  private CueBuilder read(String style, String text) {
    CueBuilder cue = new CueBuilder();
    drawing = false;
    applyStyle(cue, style);
    // SSA has no underline in its styles, and numbers the alignments differently.
    boolean advanced = styles.getOrDefault(key(style), Map.of()).containsKey("underline");
    cue.align(advanced ? number(style, "alignment") : keypad(number(style, "alignment")));
    Matcher found = MARKUP.matcher(text);
    int done = 0;
    for (; found.find(); done = found.end()) {
      cue.text(drawing ? "" : text.substring(done, found.start()));
      if (found.group(2) != null) {
        override(cue, found.group(2), style);
      } else {
        cue.text(
            switch (found.group(1)) {
              case "N" -> "\n";
              case "n" -> " ";
              case "h" -> "\u00a0";
              default -> found.group(1);
            });
      }
    }
    cue.text(drawing ? "" : text.substring(done));
    return cue;
  }

  /** Applies what stands between a pair of braces in a line of a style. */
  void override(CueBuilder cue, String tags, String style) {
    for (Matcher tag = OVERRIDE.matcher(tags); tag.find(); ) {
      if (tag.group(1) == null) {
        applyStyle(cue, tag.group(3).isBlank() ? style : tag.group(3));
        continue;
      }
      int value = tag.group(2).isEmpty() ? 0 : Integer.parseInt(tag.group(2));
      switch (tag.group(1)) {
        case "p" -> drawing = value > 0;
        case "an" -> cue.align(value);
        case "a" -> cue.align(keypad(value));
        default -> cue.style(tag.group(1).charAt(0), value == 1 || value >= BOLD_WEIGHT);
      }
    }
  }

  /** SSA has 5 to 7 at the top, and 9 to 11 in the middle. */
  private static int keypad(int alignment) {
    return alignment >= 9 ? alignment - 5 : alignment >= 5 ? alignment + 2 : alignment;
  }

  private void applyStyle(CueBuilder cue, String style) {
    for (String field : List.of("bold", "italic", "underline")) {
      cue.style(field.charAt(0), number(style, field) != 0);
    }
  }

  private int number(String style, String field) {
    String value = styles.getOrDefault(key(style), Map.of()).getOrDefault(field, "");
    return value.matches("-?\\d{1,4}") ? Integer.parseInt(value) : 0;
  }
}
