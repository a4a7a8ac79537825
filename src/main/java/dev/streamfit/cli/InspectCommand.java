package dev.streamfit.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.cli.view.StepProgress;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.cli.view.TextTable;
import dev.streamfit.compare.Inspection;
import dev.streamfit.io.Json;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Phrases;
import dev.streamfit.io.Source;
import dev.streamfit.metric.blind.BlindFeatures;
import dev.streamfit.metric.blind.BlindQualityModel;
import dev.streamfit.picture.Times;
import dev.streamfit.study.Agreement;
import dev.streamfit.study.TrainingSet;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code streamfit inspect}. */
@Command(
    name = "inspect",
    description = "Judge a video's quality with no reference, or train the model that does.",
    sortOptions = false)
final class InspectCommand implements Callable<Integer> {
  private static final int WORST_STRETCHES = 3;

  @Spec CommandSpec spec;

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
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    if (input != null && ratings == null && output == null && folder == null) {
      inspect(TranscodeCommand.source(input), out);
    } else if (input == null && model == null && ratings != null && output != null) {
      train(ratings, OutputGuard.writable(output, overwrite, List.of(ratings)), out);
    } else {
      throw Usage.error("name either a video, or --train CSV with -o FILE");
    }
    return 0;
  }

  private void inspect(Source video, PrintWriter out) {
    BlindQualityModel judge =
        model == null
            ? Inspection.defaultModel()
            : BlindQualityModel.of(model.toString(), Json.read(model));
    Inspection found;
    try (StepProgress progress = new StepProgress("Inspecting", 1)) {
      found = Inspection.of(video, judge, progress.step(0));
    }
    if (found.damaged()) {
      spec.commandLine()
          .getErr()
          .println(
              Terminal.printable(
                  "streamfit: warning: "
                      + video.name()
                      + ": is damaged or cut short; what can be decoded is judged"));
    }
    if (json) {
      out.println(Json.pretty(toJson(video, judge, found)));
      return;
    }
    out.println(
        Terminal.printable(
            video.name()
                + ": quality "
                + TextTable.fixed(found.quality(), 1)
                + " ("
                + judge.meaning()
                + ")"));
    BlindFeatures means = found.features();
    TextTable table = new TextTable().add("", "quality", "blockiness", "blur", "packet loss");
    addRow(
        table,
        "whole video",
        new Inspection.Interval(
            0,
            found.quality(),
            means.get("blockiness"),
            means.get("blur"),
            means.get("packet_loss")));
    found
        .worst(WORST_STRETCHES)
        .forEach(stretch -> addRow(table, "worst at " + Phrases.time(stretch.startUs()), stretch));
    table.print(out);
  }

  private static void addRow(TextTable table, String label, Inspection.Interval stretch) {
    table.add(
        "  " + label,
        TextTable.fixed(stretch.quality(), 1),
        TextTable.fixed(stretch.blockiness(), 2),
        TextTable.fixed(stretch.blur(), 2),
        TextTable.fixed(stretch.packetLoss(), 2));
  }

  private static ObjectNode toJson(Source video, BlindQualityModel judge, Inspection found) {
    ObjectNode result =
        Json.object()
            .put("version", 1)
            .put("file", video.name())
            .put("quality", Json.round(found.quality(), 3))
            .put("scale", judge.meaning())
            .put("damaged", found.damaged());
    ObjectNode features = result.putObject("features");
    found
        .features()
        .names()
        .forEach(name -> features.put(name, Json.round(found.features().get(name), 6)));
    found.worst(WORST_STRETCHES).stream()
        .map(InspectCommand::toJson)
        .forEach(result.putArray("worst")::add);
    found.intervals().stream()
        .map(InspectCommand::toJson)
        .forEach(result.putArray("timeline")::add);
    return result;
  }

  private static ObjectNode toJson(Inspection.Interval stretch) {
    return Json.object()
        .put("seconds", Times.seconds(stretch.startUs()))
        .put("quality", Json.round(stretch.quality(), 3))
        .put("blockiness", Json.round(stretch.blockiness(), 4))
        .put("blur", Json.round(stretch.blur(), 4))
        .put("packet_loss", Json.round(stretch.packetLoss(), 4));
  }

  private void train(Path table, Path file, PrintWriter out) {
    TrainingSet training;
    try (StepProgress progress = new StepProgress("Measuring", 1)) {
      training = TrainingSet.read(table, folder, progress.step(0));
    }
    PendingFile.write(
        file,
        Json.compact(training.model("on the scale of " + table.getFileName()).toJson()) + "\n");
    ObjectNode result = Json.object().put("version", 1).put("model", file.toString());
    Optional<Agreement> validation = training.validate();
    validation.ifPresent(
        found ->
            result
                .putObject("left_out")
                .put("videos", found.count())
                .put("pearson", found.pearson())
                .put("spearman", found.spearman())
                .put("rmse", found.rmse())
                .put("outlier_ratio", found.outlierRatio()));
    String figures =
        validation
            .map(
                found ->
                    "On videos left out of the fit: Pearson "
                        + TextTable.fixed(found.pearson(), 3)
                        + ", Spearman "
                        + TextTable.fixed(found.spearman(), 3)
                        + ", RMSE "
                        + TextTable.fixed(found.rmse(), 3)
                        + ".")
            .orElse("With one source, none could be left out to test it.");
    out.println(json ? Json.pretty(result) : Terminal.printable("Wrote " + file + ". " + figures));
  }
}
