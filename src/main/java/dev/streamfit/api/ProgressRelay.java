package dev.streamfit.api;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;

/** Adapts the engine's and the comparison's progress to a caller's {@link Progress}. */
final class ProgressRelay implements Listener {
  private final Progress progress;
  private long durationUs;
  private double reportedShare;

  ProgressRelay(Progress progress) {
    this.progress = progress;
  }

  @Override
  public void onStart(Analysis analysis) {
    durationUs = analysis.durationUs();
  }

  @Override
  public void onProgress(long doneUs) {
    if (durationUs > 0) {
      advance((double) doneUs / durationUs);
    }
  }

  @Override
  public boolean isCancelled() {
    return progress.isCancelled() || Thread.currentThread().isInterrupted();
  }

  /** A file that came out too large is redone, so the engine's share can fall, or reach 1 early. */
  void advance(double share) {
    if (share > reportedShare && share < 1) {
      reportedShare = share;
      progress.onProgress(share);
    }
    if (isCancelled()) {
      throw new StreamfitException(Kind.CANCELLED, "cancelled");
    }
  }

  void finish() {
    progress.onProgress(1);
  }
}
