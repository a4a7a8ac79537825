package dev.streamfit.transcode;

import dev.streamfit.io.Failures;
import dev.streamfit.io.PartialFiles;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Container;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Result;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.ProbedSource;
import dev.streamfit.transcode.probe.Prober;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.Settings;
import java.nio.file.Path;

/**
 * Fits videos to targets. Every failure is a {@link StreamfitException}. Safe to call from many
 * threads.
 */
public final class Transcoder {
  private Transcoder() {}

  /** Loads the native libraries now, so that the first transcode does not wait for them. */
  public static void warmUp() {
    Ffmpeg.load();
  }

  /** Measures the settings' window of a source. */
  public static Probe probe(Source source, Settings settings) {
    try (WindowReader reader = WindowReader.open(source, settings)) {
      return Prober.probe(reader, settings);
    }
  }

  /** What {@link #transcode} would choose for a file, without encoding. */
  public static Analysis analyze(Source source, Settings settings, Container container) {
    return Planner.plan(probe(source, settings), settings.withOutput(container, false)).analysis();
  }

  /**
   * As {@link #analyze}, but SA and TA come from every pixel of every frame, if the video is short.
   */
  public static Analysis analyzeExactly(Source source, Settings settings) {
    try (WindowReader reader = WindowReader.open(source, settings)) {
      return Planner.plan(Prober.probeExactly(reader, settings), settings).analysis();
    }
  }

  /** Probes, plans and runs into a container. A file appears only when it is whole. */
  public static Result transcode(
      Source source, Output output, Settings settings, Listener listener) {
    if (settings.encoderOptions().rateModel() == RateModel.X264
        && (settings.rateVaries() || settings.switchResolution())) {
      throw Failures.usage(
          "x264's own rate control follows neither a changing rate nor a changing size");
    }
    Path file = output.file();
    if (file == null) {
      return run(source, output, settings, listener);
    }
    try (PendingFile pending = new PendingFile(file)) {
      PartialFiles.deleteAbandoned(pending.path().resolveSibling("."));
      Output temporary = new Output(output.name(), output.container(), pending.path(), null);
      Result result = run(source, temporary, settings, listener);
      pending.commit();
      return result;
    }
  }

  private static Result run(Source source, Output output, Settings settings, Listener listener) {
    try (ProbedSource probed = ProbedSource.open(source, settings)) {
      return new MuxedTranscode(
              probed,
              output,
              settings.withOutput(output.container(), output.file() == null),
              listener)
          .run();
    }
  }
}
