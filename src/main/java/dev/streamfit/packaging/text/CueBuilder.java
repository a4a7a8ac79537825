package dev.streamfit.packaging.text;

import java.util.regex.Pattern;

/** Writes styled text in WebVTT's markup. Whatever it is given as text stays text. */
final class CueBuilder {
  /** The tags for bold, italic and underline, in the order in which they nest. */
  private static final String STYLES = "biu";

  /** Chosen: more fills the screen. */
  private static final int MAX_CHARS = 2000;

  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\uFEFF\\uFFFE\\uFFFF&&[^\\n\\t]]");

  private final StringBuilder markup = new StringBuilder();
  private final boolean[] wanted = new boolean[STYLES.length()];
  private String open = "";

  /** White space that is written only if more text follows. */
  private String pending = "";

  private boolean atTop;

  /** Switches {@code b}, {@code i} or {@code u}. */
  void style(char tag, boolean on) {
    wanted[STYLES.indexOf(Character.toLowerCase(tag))] = on;
  }

  /** Places it by ASS's alignment, which counts as a numeric keypad does. */
  void align(int key) {
    atTop = key >= 7;
  }

  void text(String text) {
    for (int letter : UNPRINTABLE.matcher(text).replaceAll("").codePoints().toArray()) {
      if (letter == '\n') {
        pending = "\n";
      } else if (Character.isWhitespace(letter)) {
        pending = pending.isEmpty() ? " " : pending;
      } else if (markup.length() < MAX_CHARS) {
        write(letter);
      }
    }
  }

  private void write(int letter) {
    String styles = "";
    for (int at = 0; at < wanted.length; at++) {
      styles += wanted[at] ? STYLES.substring(at, at + 1) : "";
    }
    String gap = markup.isEmpty() ? "" : pending;
    pending = "";
    if (styles.equals(open)) {
      markup.append(gap);
    } else {
      // Shaka drops a space that stands alone between two tags.
      boolean gapInside = gap.equals(" ") && !open.isEmpty() && !styles.isEmpty();
      closeTags();
      markup.append(gapInside ? "" : gap);
      styles.chars().forEach(tag -> markup.append('<').append((char) tag).append('>'));
      markup.append(gapInside ? gap : "");
      open = styles;
    }
    switch (letter) {
      case '&' -> markup.append("&amp;");
      case '<' -> markup.append("&lt;");
      case '>' -> markup.append("&gt;");
      default -> markup.appendCodePoint(letter);
    }
  }

  private void closeTags() {
    for (int at = open.length() - 1; at >= 0; at--) {
      markup.append("</").append(open.charAt(at)).append('>');
    }
    open = "";
  }

  /** Times before the film's start become 0. */
  Cue build(long startUs, long endUs, String settings) {
    closeTags();
    return new Cue(
        Math.max(0, startUs),
        endUs,
        markup.toString(),
        settings.isEmpty() && atTop ? "line:0" : settings);
  }
}
