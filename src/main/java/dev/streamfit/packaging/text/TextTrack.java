package dev.streamfit.packaging.text;

import dev.streamfit.io.Languages;
import dev.streamfit.media.TrackLabel;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Text subtitles that a viewer may choose.
 *
 * @param id the index of an embedded track, or the path of a sidecar from the film's folder
 * @param language a BCP 47 tag; empty if it is not known
 * @param describesSound whether it is for the deaf and hard of hearing
 */
public record TextTrack(
    String id,
    String language,
    String name,
    boolean isDefault,
    boolean forced,
    boolean describesSound) {
  private static final Pattern DESCRIBES_SOUND =
      Pattern.compile("(?i)\\b(sdh|cc|hearing.impaired)\\b");

  /** Its name gives the language and says that it is forced, unless its title does. */
  static TextTrack of(String id, TrackLabel label) {
    String language = label.language().isEmpty() ? "" : Languages.nameOf(label.language());
    String title = label.title();
    String lower = title.toLowerCase(Locale.ROOT);
    List<String> notes = new ArrayList<>();
    boolean namesLanguage =
        language.isEmpty()
            || lower.contains(language.replaceFirst(" .*", "").toLowerCase(Locale.ROOT))
            || SidecarName.languageOf(title).equals(label.language());
    if (!namesLanguage && !title.isEmpty()) {
      notes.add(title);
    }
    if (label.forced() && !lower.contains("forced")) {
      notes.add("forced");
    }
    String name =
        (namesLanguage ? label.name("Subtitles") : language)
            + (notes.isEmpty() ? "" : " (" + String.join(", ", notes) + ")");
    return new TextTrack(
        id,
        label.language(),
        name,
        label.isDefault(),
        label.forced(),
        DESCRIBES_SOUND.matcher(title).find());
  }
}
