package dev.streamfit.packaging.source;

import java.util.stream.Stream;

/**
 * The ways in which a file is cut. A segment's URL names its own, so none of them may ever change.
 */
public enum Segmentation {
  /** At key frames at least 3 s apart. It is meant where a URL names none. */
  VERSION_1(""),
  /** The same after a short first segment, for a ladder that has the file's own video. */
  KEY_FRAMES("keys"),
  /** About 3 s each, at key frames where they come near, after a short first segment. */
  SHORT("short");

  /** As URLs spell it. */
  public final String token;

  Segmentation(String token) {
    this.token = token;
  }

  /** Fails with {@link IllegalArgumentException} for an unknown token. */
  public static Segmentation parse(String text) {
    return Stream.of(values())
        .filter(each -> each.token.equals(text))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no such cut"));
  }
}
