package dev.streamfit.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Prints rows as a Markdown table, each as soon as it is known. */
final class Table {
  Table(String title, String... columns) {
    System.out.println("\n" + title + "\n");
    row((Object[]) columns);
    System.out.println("|" + " --- |".repeat(columns.length));
  }

  void row(Object... cells) {
    System.out.println(
        Arrays.stream(cells)
            .map(
                cell ->
                    cell instanceof Double number
                        ? String.format(Locale.ROOT, "%.2f", number)
                        : String.valueOf(cell))
            .collect(Collectors.joining(" | ", "| ", " |")));
  }
}
