package dev.streamfit.packaging.text;

import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.picture.Times;
import java.util.stream.LongStream;

/** Cuts a film's subtitles into segments. */
public final class TextWindows {
  /**
   * Chosen: a longer window reads more of the film before its first cue, and a shorter one opens it
   * more often.
   */
  private static final long WINDOW_US = 20 * Times.US_PER_SECOND;

  private TextWindows() {}

  /** Equal windows, but for the last, which ends with the film. */
  public static VodPresentation of(VodPresentation film) {
    long endUs = film.boundariesUs().get(film.segmentCount());
    long count = Math.max(1, Math.round((double) endUs / WINDOW_US));
    return new VodPresentation(
        LongStream.rangeClosed(0, count)
            .map(at -> at == count ? endUs : at * WINDOW_US)
            .boxed()
            .toList());
  }
}
