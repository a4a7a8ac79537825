package dev.streamfit.picture;

import java.util.Locale;

/** Numbers as people type them before a unit. */
final class Decimals {
  static final String SYNTAX = "\\d{1,15}(?:[.,]\\d{1,9})?|[.,]\\d{1,9}";

  private Decimals() {}

  static double parse(String number) {
    if (number.matches("[1-9]\\d{0,2},\\d{3}")) {
      throw new IllegalArgumentException(
          "'"
              + number
              + "' may be "
              + number.replace(",", "")
              + " or "
              + number.replace(',', '.')
              + "; write one of those");
    }
    return Double.parseDouble(number.replace(',', '.'));
  }

  /** What the prefix k, M or G, or none, multiplies by. */
  static double prefixFactor(String prefix, int base) {
    return prefix.isEmpty()
        ? 1
        : Math.pow(base, "kmg".indexOf(prefix.toLowerCase(Locale.ROOT)) + 1);
  }
}
