package dev.streamfit.cli;

import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.Source;
import java.nio.file.Path;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What the commands share: their two output streams, and the meaning of {@code -}. */
abstract class Subcommand {
  /** The name of standard input or output. */
  static final String PIPE = "-";

  @Spec CommandSpec spec;

  Terminal out() {
    return new Terminal(spec.commandLine().getOut());
  }

  Terminal err() {
    return new Terminal(spec.commandLine().getErr());
  }

  static Source source(String input) {
    return input.equals(PIPE) ? Source.of("standard input", System.in) : Source.of(Path.of(input));
  }
}
