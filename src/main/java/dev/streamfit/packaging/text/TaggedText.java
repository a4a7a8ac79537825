package dev.streamfit.packaging.text;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the text of a SubRip or WebVTT cue. Only tags that those formats know count as tags. */
final class TaggedText {
  private static final Pattern MARKUP =
      Pattern.compile(
          "(?i)<(?<closes>/?)(?<style>[biu])(?:\\.[\\w.-]{1,100})? ?>"
              + "|(?<newline><br ?/?>|\\\\(?-i:N))"
              + "|\\{(?<overrides>\\\\[^{}]{0,1000})}"
              + "|\\{(?<closesBrace>/?)(?:y:)?(?<brace>[biu])}"
              + "|&(?<entity>amp|lt|gt|quot|apos|nbsp|lrm|rlm|#\\d{1,6}|#x\\p{XDigit}{1,5});"
              + "|<rt>[^<]{0,200}</rt>"
              + "|</?(?:font|span|ruby|rt|lang|(?-i:[cvs]))(?:[ .][^<>\\n]{0,200})?>"
              + "|<[\\d:]{5,10}\\.\\d{3}>");

  private static final Map<String, String> ENTITIES =
      Map.of(
          "amp", "&", "lt", "<", "gt", ">", "quot", "\"", "apos", "'", "nbsp", "\u00a0", "lrm",
          "\u200e", "rlm", "\u200f");

  private TaggedText() {}

  static CueBuilder read(String text) {
    CueBuilder cue = new CueBuilder();
    Matcher found = MARKUP.matcher(text);
    int done = 0;
    for (; found.find(); done = found.end()) {
      cue.text(text.substring(done, found.start()));
      if (found.group("style") != null) {
        cue.style(found.group("style").charAt(0), found.group("closes").isEmpty());
      } else if (found.group("brace") != null) {
        cue.style(found.group("brace").charAt(0), found.group("closesBrace").isEmpty());
      } else if (found.group("newline") != null) {
        cue.text("\n");
      } else if (found.group("overrides") != null) {
        new AssScript("").override(cue, found.group("overrides"), "");
      } else if (found.group("entity") != null) {
        cue.text(character(found.group("entity").toLowerCase(Locale.ROOT)));
      }
    }
    cue.text(text.substring(done));
    return cue;
  }

  private static String character(String entity) {
    String named = ENTITIES.get(entity);
    if (named != null) {
      return named;
    }
    return Character.toString(
        entity.startsWith("#x")
            ? Integer.parseInt(entity.substring(2), 16)
            : Integer.parseInt(entity.substring(1)));
  }
}
