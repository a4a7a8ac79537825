package dev.streamfit.release;

import java.util.List;

/**
 * All that follows from one manifest.
 *
 * @param settings the proxy's, as {@code key=value}
 * @param visits the manifest and every URL that it leads to
 * @param plays its adapted renditions
 */
record Viewing(String name, List<String> settings, List<Visit> visits, List<Play> plays) {
  /**
   * A rendition that the release played to its end.
   *
   * @param opening the file with the release's init segment and first segment
   */
  record Play(String opening, Track track, int videoFrames, double soundSeconds) {}
}
