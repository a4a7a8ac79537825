package dev.streamfit.cli.view;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Columns of text: the first aligned left, the others right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  /** Starts a row. */
  public TextTable row(Object... cells) {
    rows.add(new ArrayList<>());
    Stream.of(cells).forEach(this::cell);
    return this;
  }

  /** Adds a cell to the last row. */
  public TextTable cell(Object cell) {
    rows.get(rows.size() - 1).add(Terminal.printable(cell.toString()));
    return this;
  }

  /** Adds a cell for each number to the last row. */
  public TextTable numbers(int decimals, double... values) {
    Arrays.stream(values).forEach(value -> cell(fixed(value, decimals)));
    return this;
  }

  /** A number with so many decimals, or a dash if it is unknown. */
  static String fixed(double value, int decimals) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + decimals + "f", value) : "-";
  }

  public void print(Terminal out) {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        String padding = " ".repeat(widths[column] - row.get(column).length());
        line.append(column == 0 ? row.get(column) + padding : "  " + padding + row.get(column));
      }
      out.line(line.toString().stripTrailing());
    }
  }
}
