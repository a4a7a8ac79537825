package dev.streamfit.io;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;

/** Formats numbers, times and lists for messages. */
public final class Phrases {
  private Phrases() {}

  /** With at most {@code decimals} decimals, and no trailing zeros. */
  public static String number(double value, int decimals) {
    return number(BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_UP));
  }

  /** With all its digits, but no exponent and no trailing zeros. */
  public static String number(Number value) {
    return new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
  }

  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** Like {@code 4.2 s} or {@code 12:04.20}. */
  public static String time(long us) {
    long hundredths = Math.round(us / 10_000.0);
    if (hundredths < 6000) {
      return number(hundredths / 100.0, 2) + " s";
    }
    return String.format(Locale.ROOT, "%d:%05.2f", hundredths / 6000, hundredths % 6000 / 100.0);
  }

  public static String list(List<String> items) {
    int last = items.size() - 1;
    return last < 1
        ? String.join("", items)
        : String.join(", ", items.subList(0, last)) + " and " + items.get(last);
  }

  /** Continues a sentence about a number such as {@code 1,234}, whose comma has two readings. */
  public static String ambiguousComma(String number) {
    String readings = number.replace(",", "") + " or " + number.replace(',', '.');
    return "may be " + readings + "; write one of those";
  }
}
