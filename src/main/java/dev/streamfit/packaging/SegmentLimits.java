package dev.streamfit.packaging;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.Size;

/** The largest and fastest video that the proxy adapts, and the longest segment. */
public final class SegmentLimits {
  static final long PIXELS = 8192L * 4352;
  static final int FRAMES_PER_SECOND = 300;
  static final long SEGMENT_SECONDS = 120;

  private SegmentLimits() {}

  public static void check(String name, Size size, double fps) {
    if (size.pixels() > PIXELS) {
      throw new StreamfitException(
          Kind.UNSUPPORTED, name + ": " + size + " is over the limit of 8192x4352 pixels");
    }
    if (fps > FRAMES_PER_SECOND) {
      throw new StreamfitException(
          Kind.UNSUPPORTED,
          name + ": is over the limit of " + FRAMES_PER_SECOND + " frames a second");
    }
  }
}
