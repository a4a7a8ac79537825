package dev.streamfit.cli.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import java.io.PrintWriter;
import java.util.Locale;

/** Standard output or standard error, written so that users' text cannot act on a terminal. */
public record Terminal(PrintWriter writer) {
  /** Java cannot ask whether one stream is a terminal, so the launcher does. */
  public static boolean isStandardError() {
    return Boolean.getBoolean("streamfit.terminal.err");
  }

  public static boolean isStandardOutput() {
    return Boolean.getBoolean("streamfit.terminal.out");
  }

  /** The text on one line, with no control characters. */
  static String printable(String text) {
    return text.replaceAll("\\R", " ").replaceAll("\\p{Cc}", "?");
  }

  public void line(String text) {
    writer.println(printable(text));
    writer.flush();
  }

  /** A formatted line, the same in every locale. */
  public void format(String format, Object... values) {
    line(String.format(Locale.ROOT, format, values));
  }

  /** A line in the program's name. */
  public void report(String message) {
    line("streamfit: " + message);
  }

  public void warn(String file, String warning) {
    report("warning: " + file + ": " + warning);
  }

  public void json(JsonNode tree) {
    writer.println(Json.pretty(tree));
  }

  /** JSON on one line, for a script that reads it while the command still runs. */
  public void jsonLine(JsonNode tree) {
    writer.println(Json.compact(tree));
    writer.flush();
  }
}
