package dev.streamfit.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.cli.view.InspectionView;
import dev.streamfit.cli.view.TerminalProgress;
import dev.streamfit.compare.Inspection;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.metric.blind.BlindQualityModel;
import dev.streamfit.study.Agreement;
import dev.streamfit.study.TrainingSet;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code streamfit inspect}. */
@Command(
    name = "inspect",
    description = "Judge a video's quality with no reference, or train the model that does.")
final class InspectCommand extends Subcommand implements Runnable {

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The video, or - for standard input.")
  @Nullable String input;

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description = "A model from --train (default: one that imitates a full-reference metric).")
  @Nullable Path model;

  @Option(
      names = "--train",
      paramLabel = "CSV",
      description =
          "In place of FILE: learn from a table with the columns video and mos, and perhaps source and ci.")
  @Nullable Path ratings;

  @Option(
      names = "--videos",
      paramLabel = "DIR",
      description = "Where the videos of --train are (default: beside the table).")
  @Nullable Path folder;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Where --train writes its model.")
  @Nullable Path output;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace files that exist.")
  boolean overwrite;

  @Option(names = "--json", description = "Print the result as JSON, with every feature.")
  boolean json;

  @Override
  public void run() {
    if (input != null && ratings == null && output == null && folder == null) {
      inspect(source(input));
    } else if (input == null && model == null && ratings != null && output != null) {
      train(ratings, OutputGuard.writable(output, overwrite, List.of(ratings)));
    } else {
      throw Failures.usage("name either a video, or --train CSV with -o FILE");
    }
  }

  private void inspect(Source video) {
    BlindQualityModel qualityModel =
        model == null
            ? Inspection.defaultModel()
            : BlindQualityModel.of(model.toString(), Json.read(model));
    Inspection inspection;
    try (TerminalProgress bar = new TerminalProgress()) {
      inspection = Inspection.of(video, qualityModel, bar.startPercent("Inspecting"));
    }
    if (inspection.damaged()) {
      err().warn(video.name(), "is damaged or cut short; what can be decoded is judged");
    }
    InspectionView view = new InspectionView(video.name(), qualityModel.meaning(), inspection);
    if (json) {
      out().json(view.json());
    } else {
      view.print(out());
    }
  }

  private void train(Path table, Path file) {
    TrainingSet training;
    try (TerminalProgress bar = new TerminalProgress()) {
      training = TrainingSet.read(table, folder, bar.startPercent("Measuring"));
    }
    BlindQualityModel trained = training.model("on the scale of " + table.getFileName());
    PendingFile.write(file, Json.compact(trained.toJson()) + "\n");
    Optional<Agreement> validation = training.validate();
    if (json) {
      ObjectNode result = Json.object().put("version", 1).put("model", file.toString());
      validation.ifPresent(agreement -> agreement.addTo(result.putObject("left_out"), "videos"));
      out().json(result);
    } else {
      String untested = "With one source, none could be left out to test it.";
      out().format("Wrote %s. %s", file, validation.map(InspectionView::describe).orElse(untested));
    }
  }
}
