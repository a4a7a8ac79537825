package dev.streamfit.cli.view;

import java.io.PrintWriter;

/** What is known of the terminal, and how to keep users' text from acting on it. */
public final class Terminal {
  private Terminal() {}

  /**
   * Whether standard error is a terminal. Java cannot ask about one stream, so the launcher does.
   */
  public static boolean isStandardError() {
    return Boolean.getBoolean("streamfit.terminal.err");
  }

  public static boolean isStandardOutput() {
    return Boolean.getBoolean("streamfit.terminal.out");
  }

  /** The text on one line, with no control characters. */
  public static String printable(String text) {
    return text.replaceAll("\\R", " ").replaceAll("\\p{Cc}", "?");
  }

  public static void warn(PrintWriter err, String name, String warning) {
    err.println(printable("streamfit: warning: " + name + ": " + warning));
  }
}
