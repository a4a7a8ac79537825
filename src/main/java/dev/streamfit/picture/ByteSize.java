package dev.streamfit.picture;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The size of a file. */
public record ByteSize(long bytes) {
  private static final double MAX_BYTES = 1e13;
  private static final Pattern SYNTAX =
      Pattern.compile("(?i)(" + Decimals.SYNTAX + ")\\s*(?:([kmg])(i?))?(?:b|bytes?)?");

  public ByteSize {
    if (bytes < 1) {
      throw new IllegalArgumentException("a size must be at least one byte");
    }
  }

  /**
   * Reads a size as people write it. {@code 8MB} is 8·10⁶ bytes and {@code 8MiB} is 8·2²⁰.
   *
   * @throws IllegalArgumentException with a message for the person who wrote it
   */
  public static ByteSize parse(String text) {
    Matcher matcher = SYNTAX.matcher(text.strip());
    if (!matcher.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a size; write it like 8MB or 500KiB");
    }
    double bytes = Decimals.parse(matcher.group(1));
    if (matcher.group(2) != null) {
      bytes *= Decimals.prefixFactor(matcher.group(2), matcher.group(3).isEmpty() ? 1000 : 1024);
    }
    if (bytes < 1 || bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "the size '" + text + "' is not between 1 byte and 10000GB");
    }
    // The small addend keeps 0.57MB from becoming 569,999 bytes.
    return new ByteSize((long) (bytes + 1e-3));
  }

  @Override
  public String toString() {
    if (bytes < 1_000_000) {
      return String.format(Locale.ROOT, "%.1f kB", bytes / 1e3);
    }
    return String.format(Locale.ROOT, "%.2f MB", bytes / 1e6);
  }
}
