package dev.streamfit.cli;

import dev.streamfit.cli.view.CalibrationView;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.cli.view.TerminalProgress;
import dev.streamfit.io.Json;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.picture.BitRate;
import dev.streamfit.study.calibration.Calibration;
import dev.streamfit.study.calibration.CommandScorer;
import dev.streamfit.study.calibration.EncodeGrid;
import dev.streamfit.study.calibration.EncodeScorer;
import dev.streamfit.study.calibration.GridEncoder;
import dev.streamfit.study.calibration.MetricScorer;
import dev.streamfit.study.calibration.Observation;
import dev.streamfit.study.calibration.RatingsScorer;
import dev.streamfit.study.calibration.ReferenceClip;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code streamfit calibrate}. */
@Command(
    name = "calibrate",
    description = "Encode a grid of each clip, score it, and fit a quality profile.",
    sortOptions = false)
final class CalibrateCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "CLIPS", description = "A folder with at least three videos.")
  Path clipFolder;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      required = true,
      description = "The profile to write.")
  Path output;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace the profile if it exists.")
  boolean overwrite;

  @Option(
      names = "--scorer",
      paramLabel = "COMMAND",
      description = "Run as COMMAND REFERENCE ENCODE; prints 0 to 100, or JSON with \"quality\".")
  @Nullable String command;

  @Option(
      names = "--ratings",
      paramLabel = "CSV",
      description = "Viewers' ratings of the encodes: video, mos and optionally ci.")
  @Nullable Path ratings;

  @Option(
      names = "--metric",
      paramLabel = "NAME",
      description = "One of compare's metrics: vquad, vquad-fast or vmaf.")
  @Nullable String metric;

  @Option(
      names = "--encode-only",
      description = "Stop once the grid is encoded, so that viewers can rate it.")
  boolean encodeOnly;

  @Option(
      names = "--work-dir",
      paramLabel = "DIR",
      description =
          "Keeps the encodes and scores; a later run goes on from them (default: FILE.work).")
  @Nullable Path workFolder;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "How much of each clip to use (default: 4).")
  double seconds = 4;

  @Option(
      names = "--rates",
      paramLabel = "RATE",
      split = ",",
      defaultValue = "120k,340k,960k",
      description = "At 720p; scaled to other sizes (default: ${DEFAULT-VALUE}).")
  List<BitRate> rates;

  @Option(
      names = "--scales",
      paramLabel = "S",
      split = ",",
      description = "Ratios of sides (default: 1, 5/6, 2/3, 1/2, 3/8 and 1/4, as decimals).")
  List<Double> scales = List.of(1.0, 5 / 6.0, 2 / 3.0, 0.5, 0.375, 0.25);

  @Option(
      names = "--divisors",
      paramLabel = "N",
      split = ",",
      defaultValue = "2",
      description = "Also keep one frame in N, at half size (default: ${DEFAULT-VALUE}).")
  List<Integer> divisors;

  @Option(names = "--json", description = "Print the validation as JSON.")
  boolean json;

  @Override
  public Integer call() {
    if (!(seconds > 0)
        || scales.stream().anyMatch(scale -> !(scale > 0 && scale <= 1))
        || divisors.stream().anyMatch(divisor -> divisor < 1)) {
      throw Usage.error(
          "--seconds must be above 0, --scales above 0 and at most 1, and --divisors at least 1");
    }
    EncodeScorer scorer = scorer();
    List<Path> videos = GridEncoder.videosIn(clipFolder);
    if (videos.size() < Calibration.MIN_CLIPS) {
      throw new StreamfitException(
          StreamfitException.Kind.BAD_INPUT,
          clipFolder + ": has " + videos.size() + " videos; a fit needs " + Calibration.MIN_CLIPS);
    }
    OutputGuard.writable(
        output,
        overwrite || encodeOnly,
        Stream.concat(videos.stream(), Stream.ofNullable(ratings)).toList());
    Path folder = workFolder == null ? Path.of(output + ".work") : workFolder;
    List<Observation> observations = observe(new GridEncoder(folder), videos, scorer);
    PrintWriter out = spec.commandLine().getOut();
    if (scorer == null) {
      String text =
          Terminal.printable(
              folder
                  + ": "
                  + observations.size()
                  + " encodes. Have them rated, then run this again with --ratings.");
      out.println(
          json
              ? Json.pretty(
                  Json.object()
                      .put("work_dir", folder.toString())
                      .put("encodes", observations.size()))
              : text);
      return 0;
    }
    Calibration calibration =
        Calibration.of(
            String.valueOf(output.getFileName()).replaceFirst("\\.json$", ""),
            observations,
            scorer);
    PendingFile.write(output, calibration.profile().toJson());
    out.println(
        json
            ? Json.pretty(CalibrationView.json(output, calibration))
            : CalibrationView.text(output, calibration));
    return 0;
  }

  private @Nullable EncodeScorer scorer() {
    if (Stream.of(command, ratings, metric).filter(Objects::nonNull).count() + (encodeOnly ? 1 : 0)
        != 1) {
      throw Usage.error("give one of --scorer, --ratings, --metric and --encode-only");
    }
    if (command != null) {
      return new CommandScorer(command);
    }
    if (ratings != null) {
      return new RatingsScorer(ratings);
    }
    return metric == null ? null : new MetricScorer(metric.toLowerCase(Locale.ROOT));
  }

  private List<Observation> observe(
      GridEncoder workshop, List<Path> videos, @Nullable EncodeScorer scorer) {
    List<ReferenceClip> clips =
        videos.stream().map(video -> workshop.prepare(video, seconds)).toList();
    EncodeGrid grid = new EncodeGrid(rates, scales, divisors);
    int total = grid.size(clips);
    PrintWriter err = spec.commandLine().getErr();
    try (TerminalProgress progress = new TerminalProgress("Calibrating", total, "", 1)) {
      return workshop.observe(
          clips,
          grid,
          scorer,
          done -> {
            progress.stepTo(done);
            // A run takes minutes, so a log should show life too.
            if (!Terminal.isStandardError() && 10 * done / total > 10 * (done - 1) / total) {
              err.println("streamfit: " + done + " of " + total + " encodes done");
            }
          });
    }
  }
}
