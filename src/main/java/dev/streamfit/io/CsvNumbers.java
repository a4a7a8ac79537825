package dev.streamfit.io;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One column's number format. Its other cells decide what {@code 1,234} or {@code 5.000} is. */
final class CsvNumbers {
  private static final Set<String> BLANKS =
      Set.of("", "-", "na", "n/a", "#n/a", "nan", "null", "none");
  private static final Pattern WITH_POINT = numberPattern("\\.", ",");
  private static final Pattern WITH_COMMA = numberPattern(",", "\\.");
  private static final Pattern GROUPING_SPACE = Pattern.compile("(?<=\\d)[\\h'’](?=\\d{3}(?!\\d))");

  /** Whether some cell can be read only with a decimal point, or only with a decimal comma. */
  final boolean pointSeen;

  final boolean commaSeen;
  private final char separator;
  private final BooleanSupplier tableUsesCommas;

  CsvNumbers(Stream<String> cells, char separator, BooleanSupplier tableUsesCommas) {
    List<String> texts = cells.map(CsvNumbers::normalised).toList();
    pointSeen =
        texts.stream().anyMatch(cell -> matches(WITH_POINT, cell) && !matches(WITH_COMMA, cell));
    commaSeen =
        texts.stream().anyMatch(cell -> matches(WITH_COMMA, cell) && !matches(WITH_POINT, cell));
    this.separator = separator;
    this.tableUsesCommas = tableUsesCommas;
  }

  private static Pattern numberPattern(String decimal, String group) {
    String whole = "(?:[1-9]\\d{0,2}(?:" + group + "\\d{3}){1,5}|\\d+)";
    return Pattern.compile(
        "[+-]?(?:" + whole + "(?:" + decimal + "\\d*)?|" + decimal + "\\d+)(?:e[+-]?\\d{1,2})?");
  }

  private static boolean matches(Pattern pattern, String cell) {
    return pattern.matcher(cell).matches();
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
    throw new NumberFormatException(Phrases.ambiguousComma(text));
  }
}
