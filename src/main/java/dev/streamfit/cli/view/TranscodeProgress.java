package dev.streamfit.cli.view;

import dev.streamfit.picture.Times;
import dev.streamfit.transcode.pipeline.FrameRecord;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.report.FrameReport;
import org.jspecify.annotations.Nullable;

/** Passes a transcode's progress to the bar, and its frames to the report. */
public final class TranscodeProgress implements Listener, AutoCloseable {
  private final @Nullable FrameReport report;
  private @Nullable TerminalProgress progress;

  public TranscodeProgress(@Nullable FrameReport report) {
    this.report = report;
  }

  @Override
  public void onStart(Analysis analysis) {
    close();
    progress =
        new TerminalProgress(
            analysis.fits() ? "Copying" : "Encoding",
            analysis.durationUs(),
            "s",
            Times.US_PER_SECOND);
    if (report != null) {
      report.clear();
    }
  }

  @Override
  public void onFrame(FrameRecord frame) {
    if (report != null) {
      report.add(frame);
    }
  }

  @Override
  public void onProgress(long doneUs) {
    if (progress != null) {
      progress.stepTo(doneUs);
    }
  }

  @Override
  public void close() {
    if (progress != null) {
      progress.close();
    }
  }
}
