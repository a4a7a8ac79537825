package dev.streamfit.packaging.text;

import dev.streamfit.picture.TimeWindow;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One subtitle, timed from the start of the film.
 *
 * @param text in WebVTT's markup, with no empty line
 * @param settings WebVTT's, such as {@code line:0}; empty for the usual place
 */
public record Cue(long startUs, long endUs, String text, String settings) {
  /** Chosen: far more than anyone can read in a window. Animated signs can have thousands. */
  private static final int MAX_IN_WINDOW = 300;

  /** Those that show at some time in a window, by their start, and each once. */
  public static List<Cue> showingIn(List<Cue> cues, TimeWindow window) {
    List<Cue> showing =
        cues.stream()
            .filter(
                cue ->
                    !cue.text.isEmpty()
                        && cue.startUs < window.endUs()
                        && cue.endUs > Math.max(cue.startUs, window.startUs()))
            .distinct()
            .toList();
    Set<Cue> longest =
        showing.stream()
            .sorted(Comparator.comparingLong(cue -> cue.startUs - cue.endUs))
            .limit(MAX_IN_WINDOW)
            .collect(Collectors.toSet());
    return showing.stream()
        .filter(longest::contains)
        .sorted(Comparator.comparingLong(Cue::startUs))
        .toList();
  }
}
