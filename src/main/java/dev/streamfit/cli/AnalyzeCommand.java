package dev.streamfit.cli;

import dev.streamfit.cli.view.TranscodeView;
import dev.streamfit.io.Source;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.report.TranscodeJson;
import dev.streamfit.transcode.settings.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code streamfit analyze}. */
@Command(
    name = "analyze",
    description = "Show each candidate's predicted quality at a rate, without encoding.")
final class AnalyzeCommand extends Subcommand implements Runnable {

  @Parameters(paramLabel = "IN", description = "The video, or - for standard input.")
  String input;

  @Mixin TargetOptions target;
  @Mixin ChoiceOptions choice;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Override
  public void run() {
    Settings settings = choice.applyTo(Settings.of(target.target()));
    Source source = source(input);
    Analysis analysis = Transcoder.analyzeExactly(source, settings);
    analysis.faults().forEach(fault -> err().warn(source.name(), fault));
    if (json) {
      out().json(TranscodeJson.of(analysis));
    } else {
      TranscodeView.printAnalysis(out(), source.name(), analysis);
    }
  }
}
