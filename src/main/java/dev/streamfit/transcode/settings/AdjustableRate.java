package dev.streamfit.transcode.settings;

import dev.streamfit.picture.BitRate;

/**
 * A video rate that any thread may change while a transcode runs. A change applies from the next
 * frame that is read; at zero, the picture holds.
 */
public final class AdjustableRate implements Target {
  private volatile BitRate rate;

  public AdjustableRate(BitRate initial) {
    rate = initial;
  }

  public void set(BitRate newRate) {
    rate = newRate;
  }

  public BitRate get() {
    return rate;
  }
}
