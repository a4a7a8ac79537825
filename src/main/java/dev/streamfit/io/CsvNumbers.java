package dev.streamfit.io;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/**
 * How one column spells its numbers. Other cells settle what {@code 1,234} or {@code 5.000} means.
 */
final class CsvNumbers {
  private static final Set<String> BLANKS =
      Set.of("", "-", "na", "n/a", "#n/a", "nan", "null", "none");
  private static final Pattern WITH_POINT = numberPattern("\\.", ",");
  private static final Pattern WITH_COMMA = numberPattern(",", "\\.");
  private static final Pattern GROUPING_SPACE = Pattern.compile("(?<=\\d)[\\h'’](?=\\d{3}(?!\\d))");

  private final boolean pointSeen;
  private final boolean commaSeen;
  private final char separator;
  private final BooleanSupplier tableUsesCommas;

  CsvNumbers(List<String> cells, char separator, BooleanSupplier tableUsesCommas) {
    List<String> plain = cells.stream().map(CsvNumbers::normalised).toList();
    pointSeen =
        plain.stream().anyMatch(cell -> matches(WITH_POINT, cell) && !matches(WITH_COMMA, cell));
    commaSeen =
        plain.stream().anyMatch(cell -> matches(WITH_COMMA, cell) && !matches(WITH_POINT, cell));
    this.separator = separator;
    this.tableUsesCommas = tableUsesCommas;
  }

  boolean hasDecimalPoint() {
    return pointSeen;
  }

  boolean hasDecimalComma() {
    return commaSeen;
  }

  private static Pattern numberPattern(String decimal, String group) {
    String whole = "(?:[1-9]\\d{0,2}(?:" + group + "\\d{3}){1,5}|\\d+)";
    return Pattern.compile(
        "[+-]?(?:" + whole + "(?:" + decimal + "\\d*)?|" + decimal + "\\d+)(?:e[+-]?\\d{1,2})?");
  }

  private static boolean matches(Pattern spelling, String cell) {
    return spelling.matcher(cell).matches();
  }

  private static String normalised(String cell) {
    String text =
        Normalizer.normalize(cell, Normalizer.Form.NFKC).replace('−', '-').replace('–', '-');
    return GROUPING_SPACE.matcher(text).replaceAll("").toLowerCase(Locale.ROOT);
  }

  /** Throws a {@link NumberFormatException} whose message continues a sentence about the cell. */
  OptionalDouble parse(String cell) {
    String text = normalised(cell);
    if (BLANKS.contains(text)) {
      return OptionalDouble.empty();
    }
    boolean point = matches(WITH_POINT, text);
    boolean comma = matches(WITH_COMMA, text);
    if (point && comma) {
      point = pointIsDecimal(text);
    } else if (!point && !comma) {
      throw new NumberFormatException("is not a number");
    }
    double value =
        Double.parseDouble(point ? text.replace(",", "") : text.replace(".", "").replace(',', '.'));
    if (!Double.isFinite(value)) {
      throw new NumberFormatException("is too large");
    }
    return OptionalDouble.of(value);
  }

  private boolean pointIsDecimal(String text) {
    if (pointSeen != commaSeen) {
      return pointSeen;
    }
    if (!text.contains(",")) {
      return !text.contains(".") || !tableUsesCommas.getAsBoolean();
    }
    // Spreadsheets separate with semicolons where the comma is the decimal mark.
    if (separator == ';') {
      return false;
    }
    throw new NumberFormatException(
        "may be "
            + text.replace(",", "")
            + " or "
            + text.replace(',', '.')
            + "; write one of those");
  }
}
