package dev.streamfit.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.abr.SimulatedPlayer;
import dev.streamfit.abr.TraceLink;
import dev.streamfit.cli.view.TextTable;
import dev.streamfit.io.Failures;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.PendingFile;
import dev.streamfit.proxy.config.SettingValues;
import dev.streamfit.simulate.ManifestRenditions;
import dev.streamfit.simulate.SimulatedVideo;
import dev.streamfit.simulate.Simulation;
import dev.streamfit.simulate.TraceFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code streamfit simulate}. */
@Command(
    name = "simulate",
    description =
        "Play a manifest over recorded links with VQBA, BBA, FESTIVE, OSMF and streamfit's own adaptation.")
final class SimulateCommand extends Subcommand implements Runnable {
  private static final double MAX_SECONDS = 86_400;

  @Option(
      names = "--manifest",
      required = true,
      paramLabel = "FILE|URL",
      description = "An MPD or an HLS playlist.")
  String manifest;

  @Option(
      names = {"--traces", "--trace"},
      required = true,
      arity = "1..*",
      paramLabel = "FILE|DIR",
      description = "Traces, or folders of them, as JSON or CSV.")
  List<Path> traces;

  @Option(
      names = "--buffer",
      paramLabel = "TIME",
      description = "The most that the player buffers. Default: 120s.")
  String buffer = "120s";

  @Option(
      names = "--startup",
      paramLabel = "TIME",
      description = "What it buffers before it starts. Default: one segment.")
  String startup = "0";

  @Option(
      names = "--latency",
      paramLabel = "TIME",
      description = "What each request is delayed by, such as 80ms. Default: as each trace says.")
  @Nullable String latency;

  @Option(
      names = "--transcode-delay",
      paramLabel = "TIME",
      description = "What each of streamfit's segments is late by. Default: 500ms.")
  String transcodeDelay = "500ms";

  @Option(
      names = "--threshold",
      paramLabel = "GAIN",
      description =
          "A fixed threshold for VQBA, in the quality's units; repeatable. Default: 0.5%%, 2%% and 10%% of its scale.")
  List<Double> thresholds = new ArrayList<>();

  @Option(names = "--html", paramLabel = "FILE", description = "Write a page with plots.")
  @Nullable Path html;

  @Option(names = "-y", description = "Overwrite that page.")
  boolean overwrite;

  @Option(names = "--json", description = "Print JSON, with the results of each trace too.")
  boolean json;

  @Override
  public void run() {
    SimulatedPlayer player =
        new SimulatedPlayer(seconds("--buffer", buffer), seconds("--startup", startup));
    double delaySeconds = seconds("--transcode-delay", transcodeDelay);
    Double latencySeconds = latency == null ? null : seconds("--latency", latency);
    if (player.maxBufferSeconds() == 0 || player.startupSeconds() > player.maxBufferSeconds()) {
      throw Failures.usage("--buffer must be above zero, and at least --startup");
    }
    if (!thresholds.stream().allMatch(Double::isFinite)) {
      throw Failures.usage("--threshold must be a number");
    }
    List<Path> traceFiles = TraceFiles.find(traces);
    Map<String, TraceLink> links = TraceFiles.read(traceFiles, latencySeconds);
    ManifestRenditions renditions = ManifestRenditions.read(manifest);
    if (html != null) {
      List<Path> inputs = new ArrayList<>(traceFiles);
      inputs.addAll(renditions.filesRead());
      OutputGuard.writable(html, overwrite, inputs);
    }
    SimulatedVideo video = SimulatedVideo.of(renditions, text -> err().report("warning: " + text));
    Simulation simulation = new Simulation(video, player, links, thresholds, delaySeconds);
    if (html != null) {
      PendingFile.write(html, simulation.page());
    }
    if (json) {
      out().json(simulation.json());
    } else {
      print(simulation);
    }
  }

  private void print(Simulation simulation) {
    TextTable table = new TextTable().row("algorithm");
    simulation.columns().forEach(column -> table.cell(column.heading()));
    for (JsonNode result : simulation.json().path("results")) {
      table.row(result.path("algorithm").asText());
      for (Simulation.Column column : simulation.columns()) {
        table.numbers(column.decimals(), result.path(column.key()).asDouble());
      }
    }
    out().line(simulation.summary());
    out().line("");
    table.print(out());
  }

  /** A time as {@code serve} reads it, except that zero is allowed. */
  private static double seconds(String flag, String text) {
    if (text.strip().matches("0+([.,]0*)?\\s*(m?s)?")) {
      return 0;
    }
    double seconds =
        Failures.parse(flag + ": ", text, SettingValues::parseTime).toMillis() / 1000.0;
    if (seconds > MAX_SECONDS) {
      throw Failures.usage(flag + ": '" + text + "' is more than a day");
    }
    return seconds;
  }
}
