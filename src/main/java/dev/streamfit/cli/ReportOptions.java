package dev.streamfit.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.Failures;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.PendingFile;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that send a command's result to JSON or CSV. */
final class ReportOptions {
  private static final Path STANDARD_OUTPUT = Path.of("-");

  @Option(
      names = "--csv",
      paramLabel = "FILE",
      arity = "0..1",
      fallbackValue = "-",
      description = "Write CSV to FILE, or with no FILE to standard output.")
  @Nullable Path csv;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace files that exist.")
  boolean overwrite;

  /** Refuses a CSV file that would destroy something, before any work is done. */
  void check(List<Path> inputs) {
    if (STANDARD_OUTPUT.equals(csv) && json) {
      throw Failures.usage("--json and --csv cannot both go to standard output; give --csv a file");
    }
    if (csv != null && !STANDARD_OUTPUT.equals(csv)) {
      OutputGuard.writable(csv, overwrite, inputs);
    }
  }

  /** Writes the forms that were asked for, and the text unless another takes its place. */
  void print(Terminal out, Supplier<String> asCsv, Supplier<JsonNode> asJson, Runnable asText) {
    if (STANDARD_OUTPUT.equals(csv)) {
      out.writer().print(asCsv.get());
      return;
    }
    if (csv != null) {
      PendingFile.write(csv, asCsv.get());
    }
    if (json) {
      out.json(asJson.get());
    } else {
      asText.run();
    }
  }
}
