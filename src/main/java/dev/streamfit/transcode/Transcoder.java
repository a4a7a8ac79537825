package dev.streamfit.transcode;

import dev.streamfit.io.PartialFiles;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.ByteSize;
import dev.streamfit.qoe.Content;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.ExactActivity;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.nio.file.Path;

/**
 * Fits videos to targets. Every failure is a {@link StreamfitException}. Safe to call from many
 * threads.
 */
public final class Transcoder {
  private static final int MOST_TRIES_AT_A_SIZE = 5;

  private Transcoder() {}

  /** Loads the native libraries now, so that the first transcode does not wait for them. */
  public static void warmUp() {
    Ffmpeg.load();
  }

  /** What {@link #transcode} would choose, from samples of the source and without encoding. */
  public static Analysis analyze(Source source, Settings settings, OutputFormat format) {
    try (WindowReader feed = new WindowReader(source, settings)) {
      Planner planner = new Planner(source, feed, settings);
      return planner.plan(planner.content(), format, true, Planner.SIZE_AIM).analysis();
    }
  }

  /**
   * As {@link #analyze}, but SA and TA come from every pixel of every frame, if the video is short.
   */
  public static Analysis analyzeExactly(Source source, Settings settings) {
    try (WindowReader feed = new WindowReader(source, settings)) {
      Planner planner = new Planner(source, feed, settings);
      return planner
          .plan(
              ExactActivity.measure(feed, planner.extent(), planner.content()),
              OutputFormat.MP4,
              true,
              Planner.SIZE_AIM)
          .analysis();
    }
  }

  /**
   * What the quality models know of a source, measured as a transcode with these settings would.
   */
  public static Content content(Source source, Settings settings) {
    try (WindowReader feed = new WindowReader(source, settings)) {
      return new Planner(source, feed, settings).content();
    }
  }

  public static Result transcode(
      Source source, Output output, Settings settings, Listener listener) {
    return transcode(new Job(source, settings, listener, counts -> {}), output);
  }

  static Result transcode(Job job, Output output) {
    Path file = output.file();
    if (file == null) {
      return job.run(output, Planner.SIZE_AIM);
    }
    try (PendingFile pending = new PendingFile(file)) {
      PartialFiles.deleteAbandoned(pending.path().resolveSibling("."));
      Output temporary = output.through(pending.path());
      Result result = job.run(temporary, Planner.SIZE_AIM);
      if (job.settings().target instanceof Target.FileSize target) {
        result = heldTo(target.size(), result, job, temporary);
      }
      pending.commit();
      return result;
    }
  }

  /** The last resort that makes "never over" certain, for a video too short or too odd to steer. */
  private static Result heldTo(ByteSize limit, Result first, Job job, Output output) {
    Result result = first;
    double aim = Planner.SIZE_AIM;
    for (int tries = 1; result.totalBytes() > limit.bytes(); tries++) {
      if (tries == MOST_TRIES_AT_A_SIZE) {
        throw new StreamfitException(
            Kind.UNREACHABLE_TARGET,
            job.source().name()
                + ": cannot reach that target; the smallest size that would work is "
                + (result.totalBytes() / 1000 + 1)
                + "kB");
      }
      aim *= Math.pow(Planner.SIZE_AIM * limit.bytes() / result.totalBytes(), tries);
      result = job.run(output, aim);
    }
    return result;
  }
}
