package dev.streamfit.study.calibration;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/**
 * Scores by running {@code COMMAND REFERENCE ENCODE}, which prints a number, or JSON with {@code
 * quality}.
 */
public record CommandScorer(String command) implements EncodeScorer {
  @Override
  public String name() {
    return "command " + command;
  }

  @Override
  public Score score(Path reference, Path encode) {
    // The files are arguments of the shell, never part of its script.
    String script = command + " \"$1\" \"$2\"";
    String original = reference.toAbsolutePath().toString();
    String encoded = encode.toAbsolutePath().toString();
    ProcessBuilder builder = new ProcessBuilder("sh", "-c", script, "sh", original, encoded);
    try {
      Process process = builder.redirectErrorStream(true).start();
      process.getOutputStream().close();
      String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      List<String> lines = printed.strip().lines().toList();
      String last = lines.isEmpty() ? "" : lines.get(lines.size() - 1).strip();
      if (process.waitFor() != 0) {
        throw fault("failed on " + encode.getFileName() + ": " + last);
      }
      for (int index = lines.size() - 1; index >= 0; index--) {
        double value = scoreIn(lines.get(index).strip());
        if (value >= 0 && value <= 100) {
          return new Score(value, DEFAULT_TOLERANCE);
        }
      }
      throw fault(
          "printed no line with a number from 0 to 100, or JSON with such a \"quality\": " + last);
    } catch (IOException e) {
      throw fault("cannot be run: " + e.getMessage());
    } catch (InterruptedException e) {
      throw Failures.cancelled(e);
    }
  }

  private static double scoreIn(String line) {
    try {
      JsonNode printed = Json.parse("score", line);
      return Json.number(printed.isObject() ? Json.field(printed, "quality") : printed);
    } catch (StreamfitException notJson) {
      return Double.NaN;
    }
  }

  private StreamfitException fault(String cause) {
    return new StreamfitException(
        StreamfitException.Kind.BAD_INPUT, "the scoring command '" + command + "' " + cause);
  }
}
