package dev.streamfit.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * A table, read as spreadsheets save it, and written so that they never run a cell as a formula.
 *
 * <p>Columns are asked for by name. Letter case, spaces and punctuation do not count, and {@code
 * "video|file"} accepts either name.
 */
public final class Csv {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int MAX_ROWS_ABOVE_HEADER = 50;
  private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\\A\"?sep=.\"?[,;\\t]*(?=\\R)");
  private static final Pattern FORMULA = Pattern.compile("(?s)'*[=+\\-@\\t\\r].*");
  private static final Pattern PADDING =
      Pattern.compile(
          "\\A[\\h\\v\\u200B\\uFEFF]+|(?<![\\h\\v\\u200B\\uFEFF])[\\h\\v\\u200B\\uFEFF]+\\z");
  private static final Pattern NOT_IN_KEY = Pattern.compile("[^\\p{L}\\p{N}]");

  private final String name;
  private final char separator;
  private final List<String> columns;
  private final List<String> keys;
  private final List<Row> rows = new ArrayList<>();
  private final Map<String, Integer> positions = new HashMap<>();
  private final Map<Integer, CsvNumbers> numberFormats = new HashMap<>();

  private Csv(String name, char separator, List<String> columns) {
    this.name = name;
    this.separator = separator;
    this.columns = List.copyOf(columns);
    this.keys = columns.stream().map(Csv::key).toList();
  }

  /** Reads a file whose header is the first row that has all the {@code required} columns. */
  public static Csv read(Path file, String... required) {
    return parse(file.toString(), TextFiles.read(file), required);
  }

  /** Like {@link #read}, for text that messages call {@code name}. */
  public static Csv parse(String name, String text, String... required) {
    String table = EXCEL_HINT.matcher(text).replaceFirst("");
    Csv best = null;
    int headerLine = 0;
    List<String> widest = List.of();
    for (char separator : SEPARATORS) {
      for (Line line : split(name, table, separator, false)) {
        Csv csv = new Csv(name, separator, line.cells());
        widest = line.cells().size() > widest.size() ? line.cells() : widest;
        // A title has one cell, so a later row with more takes its place.
        boolean better =
            best == null
                || (csv.columns.size() > best.columns.size()
                    && (best.columns.size() == 1 || line.number() == headerLine));
        if (better && Arrays.stream(required).allMatch(csv::has)) {
          best = csv;
          headerLine = line.number();
        }
      }
    }
    if (best == null) {
      throw noHeader(name, widest, required);
    }
    for (Line line : split(name, table, best.separator, true)) {
      if (line.number() > headerLine && !line.cells().equals(best.columns)) {
        best.add(line);
      }
    }
    return best;
  }

  private static StreamfitException noHeader(String name, List<String> widest, String[] required) {
    if (widest.isEmpty()) {
      return Failures.badInput(name, "is empty");
    }
    String wanted =
        Arrays.stream(required)
            .map(names -> "'" + names.split("\\|", -1)[0] + "'")
            .collect(Collectors.joining(" and "));
    String found = quoted(String.join(", ", widest));
    return Failures.badInput(name, "needs a header row with " + wanted + "; found " + found);
  }

  private record Line(int number, List<String> cells) {}

  /** The rows that are not blank: all of them, or only those that could be the header. */
  private static List<Line> split(String name, String text, char separator, boolean whole) {
    CSVFormat.Builder builder = CSVFormat.RFC4180.builder().setDelimiter(separator);
    CSVFormat format = builder.setIgnoreSurroundingSpaces(true).setTrailingData(true).get();
    List<Line> lines = new ArrayList<>();
    int number = 1;
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (CSVRecord record : parser) {
        List<String> cells = new ArrayList<>(record.stream().map(Csv::unwrap).toList());
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
          cells.remove(cells.size() - 1);
        }
        if (!cells.isEmpty()) {
          lines.add(new Line(number, cells));
        }
        if (!whole && lines.size() > MAX_ROWS_ABOVE_HEADER) {
          break;
        }
        number = (int) parser.getCurrentLineNumber() + 1;
      }
    } catch (IOException | UncheckedIOException e) {
      if (whole) {
        throw Failures.badInput(name, "line " + number + ": a quotation mark is never closed", e);
      }
    }
    return lines;
  }

  /** Takes off padding, and the two wrappers that make a spreadsheet treat a cell as text. */
  private static String unwrap(String cell) {
    String text = PADDING.matcher(cell).replaceAll("");
    if (text.length() > 2 && text.startsWith("=\"") && text.endsWith("\"")) {
      return text.substring(2, text.length() - 1);
    }
    return text.startsWith("'") && FORMULA.matcher(text).matches() ? text.substring(1) : text;
  }

  private void add(Line line) {
    Row row = new Row(line);
    if (line.cells().size() > columns.size()) {
      String counts = "has " + line.cells().size() + " cells, but the header has " + columns.size();
      throw row.fault(counts + "; put quotation marks round a cell that holds '" + separator + "'");
    }
    rows.add(row);
  }

  private static String key(String column) {
    String normalised = Normalizer.normalize(column, Normalizer.Form.NFKC);
    return NOT_IN_KEY.matcher(normalised).replaceAll("").toLowerCase(Locale.ROOT);
  }

  private static String quoted(String text) {
    return "'" + (text.length() > 80 ? text.substring(0, 80) + "..." : text) + "'";
  }

  /** The header's cells, as they are written. */
  public List<String> columns() {
    return columns;
  }

  public boolean has(String column) {
    return indexOf(column) >= 0;
  }

  /** A column's index in {@link #columns}, or -1. */
  public int indexOf(String column) {
    return positions.computeIfAbsent(column, this::search);
  }

  private int search(String names) {
    Stream<String> wanted =
        Stream.of(names.split("\\|", -1)).map(Csv::key).filter(key -> !key.isEmpty());
    return wanted.mapToInt(keys::indexOf).filter(at -> at >= 0).findFirst().orElse(-1);
  }

  /** The rows under the header, without blank ones. */
  public List<Row> rows() {
    return Collections.unmodifiableList(rows);
  }

  /**
   * One row of CSV, with its line end. Numbers are written with a point, and as an empty cell if
   * they are not finite. Text that a spreadsheet would run gets an apostrophe, which {@link #read}
   * takes off again.
   */
  public static String line(Object... cells) {
    return CSVFormat.RFC4180.format(Arrays.stream(cells).map(Csv::formatCell).toArray()) + "\n";
  }

  private static String formatCell(Object cell) {
    if (cell instanceof Number number) {
      return Double.isFinite(number.doubleValue()) ? Phrases.number(number) : "";
    }
    String text = cell.toString();
    return FORMULA.matcher(text).matches() ? "'" + text : text;
  }

  private CsvNumbers numberFormat(int column) {
    Stream<String> cells = rows.stream().map(row -> row.cell(column));
    return numberFormats.computeIfAbsent(
        column, unused -> new CsvNumbers(cells, separator, this::usesDecimalCommas));
  }

  private boolean usesDecimalCommas() {
    List<CsvNumbers> all = IntStream.range(0, columns.size()).mapToObj(this::numberFormat).toList();
    return all.stream().anyMatch(format -> format.commaSeen)
        && all.stream().noneMatch(format -> format.pointSeen);
  }

  /** One row. Its failures name the file and the line. */
  public final class Row {
    private final Line line;

    private Row(Line line) {
      this.line = line;
    }

    /** The cell at an index; empty if there is none. */
    public String cell(int index) {
      return index >= 0 && index < line.cells().size() ? line.cells().get(index) : "";
    }

    /** A cell that must not be empty. */
    public String text(String column) {
      String text = cell(uniqueIndexOf(column));
      if (text.isEmpty()) {
        throw missing(column);
      }
      return text;
    }

    /** A number that must be there. */
    public double number(String column) {
      return optionalNumber(column).orElseThrow(() -> missing(column));
    }

    /** Empty if the column is absent, or the cell is blank or says so, as {@code N/A} does. */
    public OptionalDouble optionalNumber(String column) {
      return optionalNumber(uniqueIndexOf(column));
    }

    /** Like {@link #optionalNumber(String)}, by index. */
    public OptionalDouble optionalNumber(int index) {

      try {
        return numberFormat(index).parse(cell(index));
      } catch (NumberFormatException e) {
        throw fault(
            quoted(cell(index)) + " under " + quoted(columns.get(index)) + " " + e.getMessage());
      }
    }

    /** A failure that names this row. */
    public StreamfitException fault(String cause) {
      return Failures.badInput(name, "line " + line.number() + ": " + cause);
    }

    private int uniqueIndexOf(String column) {
      int index = indexOf(column);
      if (index >= 0 && keys.lastIndexOf(keys.get(index)) != index) {
        throw Failures.badInput(name, "has two columns named " + quoted(columns.get(index)));
      }
      return index;
    }

    private StreamfitException missing(String column) {
      return fault("has no value for '" + column.split("\\|", -1)[0] + "'");
    }
  }
}
