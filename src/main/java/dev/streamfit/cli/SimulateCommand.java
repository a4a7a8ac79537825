package dev.streamfit.cli;

import dev.streamfit.abr.AbrStrategy;
import dev.streamfit.abr.SimulatedPlayer;
import dev.streamfit.abr.TraceLink;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.Json;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.config.SettingValues;
import dev.streamfit.simulate.ManifestFetcher;
import dev.streamfit.simulate.ManifestRenditions;
import dev.streamfit.simulate.SimulatedVideo;
import dev.streamfit.simulate.Simulation;
import dev.streamfit.transcode.settings.RateTrace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code streamfit simulate}. */
@Command(
    name = "simulate",
    description =
        "Play a manifest over recorded links with VQBA, BBA, FESTIVE, OSMF and streamfit's own adaptation.",
    sortOptions = false)
final class SimulateCommand implements Callable<Integer> {
  private static final double MAX_SECONDS = 86_400;

  @Spec CommandSpec spec;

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
      defaultValue = "120s",
      description = "The most that the player buffers. Default: 120s.")
  String buffer;

  @Option(
      names = "--startup",
      paramLabel = "TIME",
      defaultValue = "0",
      description = "What it buffers before it starts. Default: one segment.")
  String startup;

  @Option(
      names = "--latency",
      paramLabel = "TIME",
      description = "What each request is delayed by, such as 80ms. Default: as each trace says.")
  @Nullable String latency;

  @Option(
      names = "--transcode-delay",
      paramLabel = "TIME",
      defaultValue = "500ms",
      description = "What each of streamfit's segments is late by. Default: 500ms.")
  String transcodeDelay;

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
  public Integer call() {
    SimulatedPlayer player =
        new SimulatedPlayer(seconds("--buffer", buffer), seconds("--startup", startup));
    double delaySeconds = seconds("--transcode-delay", transcodeDelay);
    OptionalDouble latencySeconds =
        latency == null ? OptionalDouble.empty() : OptionalDouble.of(seconds("--latency", latency));
    if (player.maxBufferSeconds() == 0 || player.startupSeconds() > player.maxBufferSeconds()) {
      throw Usage.error("--buffer must be above zero, and at least --startup");
    }
    if (!thresholds.stream().allMatch(Double::isFinite)) {
      throw Usage.error("--threshold must be a number");
    }
    List<Path> files =
        traces.stream().flatMap(place -> traceFiles(place).stream()).distinct().toList();
    Map<String, TraceLink> links = new LinkedHashMap<>();
    boolean namesDiffer = files.stream().map(Path::getFileName).distinct().count() == files.size();
    files.forEach(
        file ->
            links.put(
                String.valueOf(namesDiffer ? file.getFileName() : file),
                link(file, latencySeconds)));
    ManifestFetcher fetcher = new ManifestFetcher(manifest);
    ManifestRenditions read = new ManifestRenditions(fetcher);
    if (html != null) {
      OutputGuard.writable(
          html, overwrite, Stream.concat(files.stream(), fetcher.filesRead().stream()).toList());
    }
    SimulatedVideo video = new SimulatedVideo(read, fetcher);
    video
        .warning()
        .ifPresent(
            warning ->
                spec.commandLine()
                    .getErr()
                    .println("streamfit: warning: " + Terminal.printable(warning)));
    Simulation report =
        new Simulation(
            fetcher.displayName(fetcher.url()),
            video,
            player,
            links,
            AbrStrategy.all(
                video.ladder(), player, thresholds.stream().distinct().toList(), delaySeconds));
    if (html != null) {
      PendingFile.write(html, report.page());
    }
    if (json) {
      spec.commandLine().getOut().println(Json.pretty(report.json()));
    } else {
      report.print(spec.commandLine().getOut());
    }
    return 0;
  }

  private static double seconds(String flag, String text) {
    try {
      double seconds =
          text.strip().matches("0+([.,]0*)?\\s*(m?s)?")
              ? 0
              : SettingValues.parseTime(text).toMillis() / 1000.0;
      if (seconds > MAX_SECONDS) {
        throw new IllegalArgumentException("'" + text + "' is more than a day");
      }
      return seconds;
    } catch (IllegalArgumentException e) {
      throw Usage.error(flag + ": " + e.getMessage());
    }
  }

  private static List<Path> traceFiles(Path place) {
    if (!Files.isDirectory(place)) {
      return List.of(place);
    }
    try (Stream<Path> all = Files.walk(place, 2, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          all.filter(
                  file ->
                      Files.isRegularFile(file)
                          && String.valueOf(file.getFileName()).matches("(?is)[^.].*\\.(json|csv)"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new StreamfitException(Kind.BAD_INPUT, place + ": holds no .json or .csv trace");
      }
      return files;
    } catch (IOException e) {
      throw StreamfitException.reading(place.toString(), e);
    } catch (UncheckedIOException e) {
      throw StreamfitException.reading(place.toString(), Objects.requireNonNull(e.getCause()));
    }
  }

  private static TraceLink link(Path file, OptionalDouble latencySeconds) {
    return new TraceLink(
        RateTrace.periods(file).stream()
            .map(
                period ->
                    new TraceLink.Period(
                        Times.seconds(period.durationUs()),
                        period.rate().kbps(),
                        latencySeconds.orElse(Times.seconds(period.latencyUs()))))
            .toList());
  }
}
