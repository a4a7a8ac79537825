package dev.streamfit.packaging.text;

import dev.streamfit.io.Failures;
import java.util.List;

/**
 * Reads a SubRip, WebVTT, ASS or SSA file. Its content tells which it is, since names often lie.
 */
public final class SubtitleFile {
  /** Chosen: a film's dialogue takes 0.1 MB, and ASS with fonts and signs some megabytes. */
  public static final int MAX_BYTES = 16_000_000;

  private SubtitleFile() {}

  /**
   * Its cues, in the file's order.
   *
   * @param language a BCP 47 tag that helps to tell the encoding, or empty
   */
  public static List<Cue> read(String name, byte[] bytes, String language) {
    checkSize(name, bytes.length);
    String text = SubtitleEncoding.decode(bytes, language);
    boolean script = AssScript.isScript(text);
    List<Cue> cues = script ? new AssScript(text).cues() : TimedLines.read(text);
    if (cues.isEmpty() && !TimedLines.isWebVtt(text)) {
      throw Failures.badInput(
          name,
          text.isBlank()
              ? "is empty"
              : script
                  ? "has no dialogue"
                  : "is not SubRip, WebVTT or ASS: no line gives a subtitle's times");
    }
    return cues;
  }

  public static void checkSize(String name, long bytes) {
    if (bytes > MAX_BYTES) {
      throw Failures.unsupported(name, "a subtitle file may have 16 MB at most");
    }
  }

  /** Whether some first bytes are those of subtitles, and not of an error page. */
  public static boolean recognises(byte[] start) {
    String text = SubtitleEncoding.decode(start, "");
    return TimedLines.isWebVtt(text)
        || AssScript.isScript(text)
        || !TimedLines.read(text).isEmpty();
  }
}
