package dev.streamfit.packaging.text;

import dev.streamfit.io.Languages;
import dev.streamfit.io.VideoNames;
import dev.streamfit.media.TrackLabel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** What the name of a subtitle file says: whose it is, its language, and what kind it is. */
public final class SidecarName {
  private static final Pattern SUBTITLES = Pattern.compile("(?is)[^.].*\\.(srt|vtt|ass|ssa)");

  /** A word, with the region or script that may follow a language's code. */
  private static final Pattern WORD =
      Pattern.compile(
          "(?i)\\b[a-z]{2,3}-(?!cc\\b|hi\\b)(?:[a-z]{2}|\\d{3}|han[st]|latn|cyrl)\\b|[\\p{L}\\p{M}\\p{N}']+");

  private static final Set<String> FORCED = Set.of("forced", "foreign");
  private static final Set<String> DESCRIBES_SOUND = Set.of("sdh", "cc", "hi");
  private static final Set<String> CODES = Set.of(Locale.getISOLanguages());

  /** Languages by their names in English and in themselves, and by the codes of subtitle sites. */
  private static final Map<String, String> NAMES = names();

  private SidecarName() {}

  private static Map<String, String> names() {
    Map<String, String> names =
        new HashMap<>(
            Map.of(
                "chs",
                "zh-Hans",
                "cht",
                "zh-Hant",
                "pob",
                "pt-BR",
                "pb",
                "pt-BR",
                "brazilian",
                "pt-BR",
                "farsi",
                "fa",
                "fil",
                "fil",
                "jp",
                "ja",
                "cz",
                "cs",
                "gr",
                "el"));
    for (String code : Locale.getISOLanguages()) {
      Locale language = Locale.forLanguageTag(code);
      names.putIfAbsent(
          language.getDisplayLanguage(Locale.ENGLISH).toLowerCase(Locale.ROOT),
          language.toLanguageTag());
    }
    // Each of these loads a locale's data, so only the languages that most subtitles are in.
    for (String code :
        "de fr es it pt nl sv da no fi pl cs hu ro tr el ru uk ja zh ko".split(" ", -1)) {
      Locale language = Locale.forLanguageTag(code);
      names.putIfAbsent(language.getDisplayLanguage(language).toLowerCase(Locale.ROOT), code);
    }
    return Map.copyOf(names);
  }

  /** The BCP 47 tag for a language's code or name; empty if the word is neither. */
  static String languageOf(String word) {
    String tag = Languages.tagOf(word);
    return CODES.contains(tag.replaceFirst("-.*", ""))
        ? tag
        : NAMES.getOrDefault(word.toLowerCase(Locale.ROOT), "");
  }

  public static boolean isSubtitles(String name) {
    return SUBTITLES.matcher(name).matches();
  }

  public static boolean isVideo(String name) {
    int dot = name.lastIndexOf('.');
    return dot > 0 && VideoNames.isVideoExtension(name.substring(dot + 1).toLowerCase(Locale.ROOT));
  }

  /** A file's name without its extension. */
  public static String stem(String name) {
    return name.lastIndexOf('.') > 0 ? name.substring(0, name.lastIndexOf('.')) : name;
  }

  /**
   * Whether a subtitle file is a film's, and not that of another video with a longer name.
   *
   * @param videos the names of the videos in the film's folder
   */
  public static boolean belongsTo(String name, String film, Collection<String> videos) {
    return isNamedAfter(name, film)
        && videos.stream()
            .noneMatch(
                other -> stem(other).length() > stem(film).length() && isNamedAfter(name, other));
  }

  /**
   * Any words may follow a dot. After a space, a dash or an underscore they might name a sequel.
   */
  private static boolean isNamedAfter(String name, String film) {
    if (!startsWithStem(stem(name), film)) {
      return false;
    }
    String rest = stem(name).substring(stem(film).length());
    return rest.isEmpty()
        || rest.startsWith(".")
        || (!Character.isLetterOrDigit(rest.charAt(0))
            && words(rest).stream().allMatch(SidecarName::isKnown));
  }

  private static boolean startsWithStem(String name, String film) {
    return name.regionMatches(true, 0, stem(film), 0, stem(film).length());
  }

  private static boolean isKnown(String word) {
    String lower = word.toLowerCase(Locale.ROOT);
    return FORCED.contains(lower)
        || DESCRIBES_SOUND.contains(lower)
        || lower.equals("default")
        || !languageOf(word).isEmpty();
  }

  private static List<String> words(String text) {
    return WORD.matcher(text.replace('_', '-')).results().map(MatchResult::group).toList();
  }

  /** The track that a path from the film's folder stands for. */
  public static TextTrack describe(String path, String film) {
    String name = stem(path.substring(path.lastIndexOf('/') + 1));
    // Rips number the files of a Subs folder, as in 2_English.srt.
    String rest =
        startsWithStem(name, film)
            ? name.substring(stem(film).length())
            : name.replaceFirst("^\\d+_", "");
    List<String> words = new ArrayList<>(words(rest));
    words.removeIf(word -> film.equalsIgnoreCase(stem(film) + "." + word));
    boolean forced = words.removeIf(word -> FORCED.contains(word.toLowerCase(Locale.ROOT)));
    boolean isDefault = words.removeIf("default"::equalsIgnoreCase);
    // The language comes last, after any title. "hi" is Hindi only where no other is named.
    String code =
        words.stream()
            .filter(word -> !languageOf(word).isEmpty())
            .reduce((earlier, later) -> later.equalsIgnoreCase("hi") ? earlier : later)
            .orElse("");
    String language = languageOf(code);
    words.removeIf(word -> !language.isEmpty() && languageOf(word).equals(language));
    words.replaceAll(
        word -> DESCRIBES_SOUND.contains(word.toLowerCase(Locale.ROOT)) ? "SDH" : word);
    return TextTrack.of(path, new TrackLabel(language, String.join(" ", words), isDefault, forced));
  }
}
