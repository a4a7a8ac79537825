package dev.streamfit.cli;

import dev.streamfit.cli.view.AnalysisView;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.Json;
import dev.streamfit.io.Source;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.settings.Settings;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code streamfit analyze}. */
@Command(
    name = "analyze",
    description = "Show each candidate's predicted quality at a rate, without encoding.",
    sortOptions = false)
final class AnalyzeCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "IN", description = "The video, or - for standard input.")
  String input;

  @Mixin TargetOptions target;
  @Mixin ChoiceOptions choice;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Override
  public Integer call() {
    Settings settings = choice.applyTo(Settings.of(target.target()));
    Source source = TranscodeCommand.source(input);
    Analysis analysis = Transcoder.analyzeExactly(source, settings);
    analysis
        .faults()
        .forEach(fault -> Terminal.warn(spec.commandLine().getErr(), source.name(), fault));
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Json.pretty(AnalysisView.json(analysis)));
    } else {
      AnalysisView.printTable(out, source.name(), analysis);
    }
    return 0;
  }
}
