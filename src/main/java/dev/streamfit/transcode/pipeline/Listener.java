package dev.streamfit.transcode.pipeline;

import dev.streamfit.transcode.plan.Analysis;

/** Hears how a transcode goes, on the thread that called it. */
public interface Listener {
  /** Hears nothing and never cancels. */
  Listener NONE = new Listener() {};

  /**
   * Called before the first byte is written, and again if a file that came out too large is redone.
   */
  default void onStart(Analysis analysis) {}

  /** Called for each encoded frame, in coding order. */
  default void onFrame(FrameRecord frame) {}

  /** Called as the output grows, also when the video is copied. */
  default void onProgress(long doneUs) {}

  /** Asked often. Once it is true, the transcode fails as cancelled and leaves no file. */
  default boolean isCancelled() {
    return false;
  }
}
