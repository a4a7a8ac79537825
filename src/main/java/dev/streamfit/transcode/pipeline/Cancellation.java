package dev.streamfit.transcode.pipeline;

import dev.streamfit.io.StreamfitException;

/** The one test of whether work should stop. */
public final class Cancellation {
  private Cancellation() {}

  public static void check(Listener listener) {
    if (listener.isCancelled() || Thread.currentThread().isInterrupted()) {
      throw failure();
    }
  }

  static StreamfitException failure() {
    return new StreamfitException(StreamfitException.Kind.CANCELLED, "cancelled");
  }
}
