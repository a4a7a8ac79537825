package dev.streamfit.cli.view;

import dev.streamfit.picture.Times;
import dev.streamfit.transcode.pipeline.FrameRecord;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;
import java.util.function.DoubleConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * A progress bar on standard error, if that is a terminal. Each task replaces the last one's bar.
 */
public final class TerminalProgress implements Listener, AutoCloseable {
  private static final int STEPS_PER_PERCENT = 10;

  private final Listener frames;
  private @Nullable ProgressBar bar;

  public TerminalProgress() {
    this(Listener.NONE);
  }

  /** Also passes a transcode's start and frames on to {@code frames}. */
  public TerminalProgress(Listener frames) {
    this.frames = frames;
  }

  /** Starts a task that reports the share that is done, from 0 to 1. */
  public DoubleConsumer startPercent(String task) {
    start(task, 100 * STEPS_PER_PERCENT, "%", STEPS_PER_PERCENT);
    return share -> onProgress(Math.round(100 * STEPS_PER_PERCENT * share));
  }

  /**
   * Starts a task of {@code total} steps, or 0 if that is not known, told to {@link #onProgress}.
   */
  public void start(String task, long total, String unit, long stepsPerUnit) {
    close();
    if (Terminal.isStandardError()) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(total > 0 ? total : -1)
              .setUnit(unit, stepsPerUnit)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(200)
              .clearDisplayOnFinish()
              .build();
    }
  }

  @Override
  public void onStart(Analysis analysis) {
    String task = analysis.fits() ? "Copying" : "Encoding";
    start(task, analysis.durationUs(), "s", Times.US_PER_SECOND);
    frames.onStart(analysis);
  }

  @Override
  public void onFrame(FrameRecord frame) {
    frames.onFrame(frame);
  }

  @Override
  public void onProgress(long steps) {
    if (bar != null) {
      bar.stepTo(steps);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
    }
  }
}
