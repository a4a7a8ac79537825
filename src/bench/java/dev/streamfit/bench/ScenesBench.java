package dev.streamfit.bench;

import dev.streamfit.io.Source;
import dev.streamfit.qoe.Bounds;
import dev.streamfit.qoe.Mode;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.FrameRecord;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Result;
import dev.streamfit.transcode.settings.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * The experiment of Zhang's section 5.2: clips end to end, adaptive against each single mode.
 * Arguments are rates in kbit/s.
 */
public final class ScenesBench {
  private ScenesBench() {}

  public static void main(String[] args) throws IOException {
    Path source = Footage.joined("scenes.mp4", 4, "dog", "cups", "screencast", "flower", "bunny");
    Table table =
        new Table(
            "Five scenes of 720p30, 4 s each",
            "kbit/s",
            "profile",
            "scheme",
            "changes",
            "judge",
            "MDVQM");
    for (int kbps :
        args.length == 0
            ? new int[] {150}
            : Arrays.stream(args).mapToInt(Integer::parseInt).toArray()) {
      Settings settings = Footage.at(kbps);
      run(
          table,
          source,
          kbps,
          "default",
          "adaptive, per scene",
          settings.withSwitchResolution(true));
      run(table, source, kbps, "default", "adaptive, one size", settings);
      for (Mode mode : List.of(Mode.SNR, Mode.TEMPORAL, Mode.SPATIAL)) {
        run(
            table,
            source,
            kbps,
            "default",
            mode + " only",
            settings.withBounds(new Bounds(mode, Integer.MAX_VALUE, 0, Double.POSITIVE_INFINITY)));
      }
      run(
          table,
          source,
          kbps,
          "thesis",
          "adaptive, per scene",
          settings.withSwitchResolution(true));
    }
  }

  private static void run(
      Table table, Path source, int kbps, String profile, String scheme, Settings settings)
      throws IOException {
    Path output = Footage.scratch("scenes.ts");
    double[] qualityUs = new double[1];
    Listener scorer =
        new Listener() {
          @Override
          public void onFrame(FrameRecord frame) {
            qualityUs[0] += frame.choice().quality() * frame.durationUs();
          }
        };
    Result result =
        Transcoder.transcode(
            Source.of(source), Output.of(output), settings.withProfile(profile), scorer);
    table.row(
        kbps,
        profile,
        scheme,
        result.changes(),
        Footage.judge(source, output).path("quality").asDouble(),
        qualityUs[0] / result.durationUs());
  }
}
