package dev.streamfit.cli.view;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Columns of text: the first aligned left, the others right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable add(Object... cells) {
    rows.add(Arrays.stream(cells).map(cell -> Terminal.printable(cell.toString())).toList());
    return this;
  }

  /** A number with so many decimals, or a dash if it is unknown. */
  public static String fixed(double value, int decimals) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + decimals + "f", value) : "-";
  }

  public void print(PrintWriter out) {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    rows.forEach(
        row ->
            IntStream.range(0, row.size())
                .forEach(at -> widths[at] = Math.max(widths[at], row.get(at).length())));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int at = 0; at < row.size(); at++) {
        String padding = " ".repeat(widths[at] - row.get(at).length());
        line.append(at == 0 ? row.get(at) + padding : "  " + padding + row.get(at));
      }
      out.println(line.toString().stripTrailing());
    }
  }
}
