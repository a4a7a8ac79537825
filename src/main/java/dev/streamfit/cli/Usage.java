package dev.streamfit.cli;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import java.util.function.Function;

/** Mistakes in a command line that its parser cannot see. */
final class Usage {
  private Usage() {}

  static StreamfitException error(String message) {
    return Failures.usage(message);
  }

  /** Parses a flag's value, and names the flag if the parser rejects it. */
  static <T> T parse(String flag, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw error(flag + ": " + e.getMessage());
    }
  }
}
