package dev.streamfit.cli.view;

import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, if a person is watching. */
public final class TerminalProgress implements AutoCloseable {
  private final @Nullable ProgressBar bar;

  /** A bar that is full at {@code total}; 0 if that is not known. */
  public TerminalProgress(String task, long total, String unit, long stepsPerUnit) {
    bar =
        Terminal.isStandardError()
            ? new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(total > 0 ? total : -1)
                .setUnit(unit, stepsPerUnit)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .clearDisplayOnFinish()
                .build()
            : null;
  }

  public void stepTo(long done) {
    if (bar != null) {
      bar.stepTo(done);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
