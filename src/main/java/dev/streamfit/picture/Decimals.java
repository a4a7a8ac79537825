package dev.streamfit.picture;

import dev.streamfit.io.Phrases;
import java.util.List;
import java.util.Locale;

/** Numbers as people type them before a unit. */
final class Decimals {
  static final String SYNTAX = "\\d{1,15}(?:[.,]\\d{1,9})?|[.,]\\d{1,9}";

  private Decimals() {}

  static double parse(String number) {
    if (number.matches("[1-9]\\d{0,2},\\d{3}")) {
      throw new IllegalArgumentException("'" + number + "' " + Phrases.ambiguousComma(number));
    }
    return Double.parseDouble(number.replace(',', '.'));
  }

  /** The factor of the prefix k, M or G; 1 for none. */
  static double prefixFactor(String prefix, int base) {
    return Math.pow(base, List.of("", "k", "m", "g").indexOf(prefix.toLowerCase(Locale.ROOT)));
  }
}
