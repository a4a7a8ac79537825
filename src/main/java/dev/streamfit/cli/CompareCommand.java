package dev.streamfit.cli;

import dev.streamfit.cli.view.ComparisonView;
import dev.streamfit.cli.view.StepProgress;
import dev.streamfit.cli.view.Terminal;
import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.compare.Scoring;
import dev.streamfit.compare.job.EqualRateEncodes;
import dev.streamfit.compare.job.ScoreThreshold;
import dev.streamfit.compare.report.ComparisonReport;
import dev.streamfit.compare.report.HtmlReport;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.metric.GradientOperator;
import dev.streamfit.metric.reference.Stabilisation;
import dev.streamfit.picture.BitRate;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code streamfit compare}. */
@Command(
    name = "compare",
    description = "Score videos against a reference, and say which is better.",
    sortOptions = false)
final class CompareCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(index = "0", paramLabel = "REF", description = "The original.")
  Path reference;

  @Parameters(
      index = "1..*",
      paramLabel = "VIDEO",
      description = "Its versions. They are aligned with it first.")
  List<Path> videos = new ArrayList<>();

  @Option(
      names = "--versus",
      paramLabel = "VIDEO",
      arity = "1..*",
      description = "A second side. With several rates on each, the verdict is a BD-rate.")
  List<Path> versus = new ArrayList<>();

  @Option(
      names = "--at",
      paramLabel = "RATE",
      split = ",(?<=[a-zA-Z],|\\d{4},)",
      splitSynopsisLabel = ",",
      description =
          "In place of videos: encode REF with streamfit and with plain x264, at one rate or several.")
  List<BitRate> rates = new ArrayList<>();

  @Option(names = "--keep", paramLabel = "DIR", description = "Keep the encodes of --at here.")
  @Nullable Path keep;

  @Option(
      names = "--metrics",
      paramLabel = "NAME",
      split = ",",
      description =
          "Any of psnr, ssim, ms-ssim, 3-ssim, fast-ssim, gmsd, sg-sim, fast-sg-sim, 4s-sg-sim, 5s-sg-sim, fast-ms-sg-sim, vquad, vquad-fast and vmaf; or all, for all but vmaf (default: fast-ms-sg-sim,ssim,psnr).")
  List<String> metricNames = new ArrayList<>();

  @Option(
      names = "--gradient",
      paramLabel = "OPERATOR",
      description =
          "roberts, prewitt or sobel (default: roberts for fast-ssim, prewitt for the SG-Sim family).")
  @Nullable GradientOperator gradient;

  @Option(
      names = {"--stabilisation", "--stabilization"},
      paramLabel = "HOW",
      description = "constant (default) or logical, for the same metrics.")
  @Nullable Stabilisation stabilisation;

  @Option(
      names = "--vmaf-program",
      paramLabel = "PROGRAM",
      description =
          "An ffmpeg or ffprobe with libvmaf (default: STREAMFIT_VMAF, or one on the path).")
  @Nullable String vmafProgram;

  @Option(
      names = "--vmaf-model",
      paramLabel = "NAME",
      description = "One of libvmaf's models (default: " + Scoring.DEFAULT_VMAF_MODEL + ").")
  String vmafModel = Scoring.DEFAULT_VMAF_MODEL;

  @Option(names = "--db", description = "Show similarities in decibels, in the table and the CSV.")
  boolean decibels;

  @Option(
      names = "--per-frame",
      description = "Add each frame's values to the table or the JSON. The CSV always has them.")
  boolean perFrame;

  @Option(
      names = "--fail-below",
      paramLabel = "METRIC=MEAN",
      split = ",",
      description = "Exit with 1 if a video's mean is worse, like psnr=35.")
  List<String> floorTexts = new ArrayList<>();

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Write a report with a player, which opens from disk.")
  @Nullable Path html;

  @Mixin ReportOptions output;

  @Override
  public Integer call() {
    List<Metric> asked = metrics();
    List<ScoreThreshold> floors =
        floorTexts.stream().map(text -> ScoreThreshold.parse(text, asked)).toList();
    check();
    Scoring scoring =
        new Scoring(
            Stream.concat(asked.stream(), floors.stream().map(ScoreThreshold::metric)).toList(),
            gradient,
            stabilisation,
            vmafProgram,
            vmafModel);
    ComparisonReport findings;
    try (EqualRateEncodes duel =
        rates.isEmpty() ? null : new EqualRateEncodes(reference, rates, keep)) {
      findings = duel == null ? scoreFiles(scoring) : scoreDuel(duel, scoring);
      if (html != null) {
        try (StepProgress progress = new StepProgress("Report", 1)) {
          HtmlReport.write(findings, html, progress.step(0));
        }
      }
    }
    PrintWriter out = spec.commandLine().getOut();
    for (Comparison video : findings.videos()) {
      video
          .alignment()
          .warnings()
          .forEach(
              warning ->
                  spec.commandLine()
                      .getErr()
                      .println(
                          Terminal.printable(
                              "streamfit: warning: " + video.name() + ": " + warning)));
    }
    output.print(
        out,
        () -> findings.toCsv(decibels),
        () -> findings.toJson(perFrame),
        () -> new ComparisonView(findings, decibels).print(out, perFrame));
    List<String> complaints =
        findings.videos().stream()
            .flatMap(video -> floors.stream().flatMap(floor -> floor.violation(video).stream()))
            .toList();
    if (!complaints.isEmpty()) {
      throw new StreamfitException(Kind.UNREACHABLE_TARGET, String.join("; ", complaints));
    }
    return 0;
  }

  private List<Metric> metrics() {
    if (metricNames.isEmpty()) {
      return Metric.DEFAULTS;
    }
    return metricNames.stream()
        .flatMap(
            name ->
                name.equalsIgnoreCase("all")
                    ? Arrays.stream(Metric.values()).filter(metric -> metric != Metric.VMAF)
                    : Stream.of(Metric.named(name)))
        .distinct()
        .toList();
  }

  private void check() {
    if (videos.isEmpty() == rates.isEmpty() || (videos.isEmpty() && !versus.isEmpty())) {
      throw Usage.error(
          "name either videos to score against " + reference + ", or a rate with --at");
    }
    if (keep != null && rates.isEmpty()) {
      throw Usage.error("--keep goes with --at");
    }
    if (html != null
        && output.csv != null
        && html.toAbsolutePath().normalize().equals(output.csv.toAbsolutePath().normalize())) {
      throw Usage.error("--html and --csv name the same file");
    }
    List<Path> inputs =
        Stream.of(List.of(reference), videos, versus).flatMap(List::stream).toList();
    output.check(inputs);
    if (html != null) {
      OutputGuard.writable(html, output.overwrite, inputs);
    }
    // A lone pair is opened at once anyway.
    if (inputs.size() != 2) {
      inputs.forEach(input -> Comparison.check(Source.of(input)));
    }
  }

  private ComparisonReport scoreFiles(Scoring scoring) {
    List<Comparison> ours = score(videos.stream().map(Source::of).toList(), scoring);
    if (versus.isEmpty()) {
      return new ComparisonReport(scoring, ours);
    }
    return new ComparisonReport(
        scoring,
        new ComparisonReport.Group("the first side", ours),
        new ComparisonReport.Group(
            "the second side", score(versus.stream().map(Source::of).toList(), scoring)));
  }

  private ComparisonReport scoreDuel(EqualRateEncodes duel, Scoring scoring) {
    duel.check(output.overwrite);
    return new ComparisonReport(
        scoring,
        new ComparisonReport.Group(
            EqualRateEncodes.OURS, score(duel.encode(EqualRateEncodes.OURS), scoring)),
        new ComparisonReport.Group(
            EqualRateEncodes.THEIRS, score(duel.encode(EqualRateEncodes.THEIRS), scoring)));
  }

  private List<Comparison> score(List<Source> sources, Scoring scoring) {
    try (StepProgress progress = new StepProgress("Scoring", sources.size())) {
      return IntStream.range(0, sources.size())
          .mapToObj(
              at ->
                  Comparison.of(Source.of(reference), sources.get(at), scoring, progress.step(at)))
          .toList();
    }
  }
}
