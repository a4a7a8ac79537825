package dev.streamfit.transcode.pipeline;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.transcode.plan.Analysis;

/** Is told how a transcode goes, on the thread that called it. */
public interface Listener {
  /** Ignores everything and never cancels. */
  Listener NONE = new Listener() {};

  /**
   * Called before the first byte is written, and again if a file that came out too large is redone.
   */
  default void onStart(Analysis analysis) {}

  /** Called for each encoded frame, in coding order. */
  default void onFrame(FrameRecord frame) {}

  /** Called for each frame whose every macroblock was analysed, with what the bit model counted. */
  default void onCounts(TermCounts counts) {}

  /** Called as the output grows, also when the video is copied. */
  default void onProgress(long doneUs) {}

  /** Asked often. Once it is true, the transcode fails as cancelled and leaves no file. */
  default boolean isCancelled() {
    return false;
  }

  /** The one test of whether work should stop. */
  default void throwIfCancelled() {
    if (isCancelled() || Thread.currentThread().isInterrupted()) {
      throw new StreamfitException(StreamfitException.Kind.CANCELLED, "cancelled");
    }
  }
}
