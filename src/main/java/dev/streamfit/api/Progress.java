package dev.streamfit.api;

/** Follows a piece of work, and may stop it. */
@FunctionalInterface
public interface Progress {
  /** Ignores progress and never cancels. */
  Progress NONE = share -> {};

  /**
   * Called on the thread that started the work. The last call of work that succeeds is with 1.
   *
   * @param share how much is done, from 0 to 1; it never falls
   */
  void onProgress(double share);

  /**
   * Asked often, perhaps from another thread. Interrupting the caller's thread cancels too.
   *
   * @return true to make the work fail as {@code CANCELLED}, leaving no file
   */
  default boolean isCancelled() {
    return false;
  }
}
