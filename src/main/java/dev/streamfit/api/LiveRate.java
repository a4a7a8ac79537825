package dev.streamfit.api;

import dev.streamfit.io.Failures;
import dev.streamfit.picture.BitRate;
import dev.streamfit.transcode.settings.AdjustableRate;

/**
 * A video rate that any thread may change while a transcode runs. A change applies from the next
 * frame that is read, about 60 frames ahead of the output. The picture keeps the size that was
 * chosen at the start.
 */
public final class LiveRate {
  private final AdjustableRate target;

  /**
   * Makes one, for {@link Options#following}.
   *
   * @param rate the rate to start at, such as {@code 600k}
   */
  public LiveRate(String rate) {
    target = new AdjustableRate(Failures.parse("", rate, BitRate::parse));
  }

  /**
   * Changes the rate.
   *
   * @param rate such as {@code 300k}
   */
  public void set(String rate) {
    target.set(Failures.parse("", rate, BitRate::parse));
  }

  /** Holds the picture, as in an outage, until the next {@link #set}. */
  public void hold() {
    target.set(new BitRate(0));
  }

  AdjustableRate target() {
    return target;
  }
}
