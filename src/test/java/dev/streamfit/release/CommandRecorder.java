package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** Runs each command, and keeps what it prints, writes and stores. */
final class CommandRecorder {
  /** A prediction rests on measurements of the clip, which may be refined. */
  private static final double QUALITY_TOLERANCE = 2;

  private static final double STATISTICS_TOLERANCE = 0.001;
  private static final String VERSIONS =
      " @/clips/a1.mp4 @/clips/a2.mp4 @/clips/a3.mp4 @/clips/a4.mp4";

  private final Release release;
  private final List<Invocation> invocations = new ArrayList<>();

  private CommandRecorder(Release release) {
    this.release = release;
  }

  static void record(Installation installation, Release release) throws Exception {
    Files.createDirectories(release.file("stored"));
    Files.writeString(
        release.newFile("outputs/study-run.json"), Panel.vote(installation, release, "samviq", 4));
    Panel.vote(installation, release, "pairs", 4);
    CommandRecorder recorder = new CommandRecorder(release);
    recorder.recordTranscodes();
    recorder.recordMeasurements();
    recorder.recordStoredFiles();
    recorder.recordFailures();
    release.writeJson("commands.json", recorder.invocations);
  }

  private void recordTranscodes() throws IOException {
    String transcode = "transcode @/clips/a.mp4 -y --json ";
    add(
        0,
        "transcode.json",
        transcode + "-o @/new/a.mp4 -b 20k --report @/new/report.json",
        "report.json");
    add(
        0,
        "transcode-size.json",
        transcode
            + "-o @/new/a.mkv --size 4kB --audio none --profile thesis --report @/new/report.csv",
        "report.csv");
    add(
        0,
        "",
        transcode
            + "-o @/new/a.ts --rate-trace @/clips/trace.json --low-latency --audio 96k --preset fast");
    add(
        1,
        "transcode-batch.json",
        transcode + "@/clips/damaged.mp4 -o @/new/batch -b 20kbps --audio copy");
    add(0, "analyze.json", "analyze @/clips/a.mp4 --target-quality 60 --json");
  }

  private void recordMeasurements() throws IOException {
    String compare = "compare @/clips/a.mp4";
    add(0, "compare.json", compare + " @/clips/a1.mp4 --metrics all --per-frame --json");
    add(
        0,
        "compare-versus.json",
        compare + " @/clips/a1.mp4 @/clips/a3.mp4 --versus @/clips/a2.mp4 @/clips/a4.mp4 --json");
    add(
        0,
        "compare-unlike.json",
        compare + " @/clips/b.mp4 @/origin/base/video.mp4 --metrics psnr --json");
    add(0, "compare-at.json", compare + " --at 20k --metrics psnr --json");
    add(0, "", compare + VERSIONS + " --csv @/new/metrics.csv", "metrics.csv");
    add(0, "inspect.json", "inspect @/clips/a2.mp4 --json");
    add(
        0,
        "simulate.json",
        "simulate --manifest @/origin/ts/master.m3u8 --traces @/clips/trace.json --json");
    add(
        0,
        "sign.json",
        "serve --sign /film.mp4?kbps=40 --signing-key " + ProxyRecorder.KEY + " --json");
  }

  private void recordStoredFiles() throws IOException {
    // An encode that overshoots is left out of the fit, so one rate is more than any clip can take.
    String calibrate =
        "calibrate @/clips/sources -o @/new/profile.json --scales 1,0.5 --rates 900k,8M --json";
    add(0, "calibrate-encode.json", calibrate + " --encode-only");
    add(0, "calibrate.json", calibrate + " --metric vquad-fast");
    Files.copy(release.file("new/profile.json"), release.file("stored/profile.json"));
    addMeaning(
        "stored-profile.json",
        "analyze @/clips/a.mp4 -b 20k --profile @/stored/profile.json",
        QUALITY_TOLERANCE,
        "profile",
        "candidates");

    add(0, "inspect-train.json", "inspect --train @/clips/ratings.csv -o @/new/model.json --json");
    Files.copy(release.file("new/model.json"), release.file("stored/model.json"));
    for (String clip : List.of("a1", "a4")) {
      addMeaning(
          "stored-model-" + clip + ".json",
          "inspect @/clips/" + clip + ".mp4 --model @/stored/model.json",
          QUALITY_TOLERANCE,
          "quality",
          "scale");
    }

    addMeaning(
        "stored-samviq.json",
        "study analyze @/stored/samviq.csv --metrics @/outputs/metrics.csv",
        STATISTICS_TOLERANCE,
        "videos",
        "screening",
        "metrics");
    addMeaning(
        "stored-pairs.json", "study analyze @/stored/pairs.csv", STATISTICS_TOLERANCE, "pairs");
    add(0, "preferences.csv", "study analyze @/stored/pairs.csv --csv");
    add(0, "scores.csv", "study analyze @/stored/samviq.csv --screen --csv");
  }

  private void recordFailures() throws IOException {
    add(0, "", "--version");
    add(2, "", "");
    add(2, "", "no-such-command");
    add(2, "", "transcode @/clips/a.mp4 -o @/new/none.mp4");
    add(2, "", "transcode @/clips/a.mp4 -o @/new/none.mp4 -b fast");
    add(2, "", "serve --sign /film.mp4 --workers none");
    add(1, "", "transcode @/clips/missing.mp4 -o @/new/none.mp4 -b 20k");
    add(1, "", "inspect @/clips/damaged.mp4");
    add(1, "", "compare @/clips/a.mp4 @/clips/a4.mp4 --fail-below psnr=60");
    add(0, "", "compare @/clips/a.mp4 @/clips/a4.mp4 --fail-below psnr=10");
  }

  private void add(int exitCode, String printed, String line, String... written)
      throws IOException {
    run(new Invocation(line, exitCode, printed, List.of(written), List.of(), 0));
  }

  private void addMeaning(String printed, String line, double tolerance, String... keys)
      throws IOException {
    run(new Invocation(line + " --json", 0, printed, List.of(), List.of(keys), tolerance));
  }

  private void run(Invocation invocation) throws IOException {
    Run run = Invocation.run(release, invocation.line());
    assertThat(run.exitCode())
        .as("%s: %s", invocation.line(), run.err())
        .isEqualTo(invocation.exitCode());
    if (!invocation.printed().isEmpty()) {
      Files.writeString(release.file("outputs/" + invocation.printed()), run.out());
    }
    for (String name : invocation.written()) {
      Files.writeString(
          release.file("outputs/" + name),
          release.text("new/" + name).replace(release.folder().toString(), "@"));
    }
    invocations.add(invocation);
  }
}
