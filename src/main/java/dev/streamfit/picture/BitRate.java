package dev.streamfit.picture;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A rate in bits per second. */
public record BitRate(long bitsPerSecond) {
  public static final double KILOBITS_PER_BYTE = 0.008;

  private static final long MIN_BITS_PER_SECOND = 1_000;
  private static final long MAX_BITS_PER_SECOND = 2_000_000_000;
  private static final Pattern SYNTAX =
      Pattern.compile("(?i)(" + Decimals.SYNTAX + ")\\s*([kmg]?)(?:bps|b/s|bits?(?:/s)?|b)?");

  public BitRate {
    if (bitsPerSecond < 0) {
      throw new IllegalArgumentException("a bit rate cannot be negative");
    }
  }

  public static BitRate ofKbps(double kbps) {
    return new BitRate(Math.round(kbps * 1000));
  }

  /**
   * Reads a rate as people write it: {@code 600k}, {@code 1.5M}, {@code 600kbps}, {@code 600000}.
   *
   * @throws IllegalArgumentException with a message for the person who wrote it
   */
  public static BitRate parse(String text) {
    Matcher matcher = SYNTAX.matcher(text.strip());
    if (!matcher.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a bit rate; write it like 600k or 1.5M");
    }
    double bits = Decimals.parse(matcher.group(1)) * Decimals.prefixFactor(matcher.group(2), 1000);
    if (bits < MIN_BITS_PER_SECOND || bits > MAX_BITS_PER_SECOND) {
      boolean lacksPrefix = bits > 0 && bits < MIN_BITS_PER_SECOND && matcher.group(2).isEmpty();
      String hint = lacksPrefix ? "; did you mean " + matcher.group(1) + "k?" : "";
      throw new IllegalArgumentException(
          "the bit rate '" + text + "' is not between 1k and 2000M" + hint);
    }
    return new BitRate(Math.round(bits));
  }

  public double kbps() {
    return bitsPerSecond / 1000.0;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.1f kbit/s", kbps());
  }
}
