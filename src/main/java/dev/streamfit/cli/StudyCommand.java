package dev.streamfit.cli;

import dev.streamfit.io.Failures;
import picocli.CommandLine.Command;

/** {@code streamfit study}. */
@Command(
    name = "study",
    description = "Run a blind viewing test, or analyse viewers' votes.",
    subcommands = {StudyRunCommand.class, StudyAnalyzeCommand.class})
final class StudyCommand implements Runnable {
  @Override
  public void run() {
    throw Failures.usage("study needs 'run' or 'analyze'; see streamfit study --help");
  }
}
