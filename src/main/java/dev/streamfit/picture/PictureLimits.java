package dev.streamfit.picture;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;

/**
 * The largest and fastest video that is accepted. A size counts by its pixels, whatever its shape.
 */
public record PictureLimits(Size maxSize, int maxFps) {
  /** Above what cameras make, and below what would exhaust a machine. */
  public static final PictureLimits INPUT = new PictureLimits(new Size(8192, 8192), 480);

  /** What the proxy adapts: the largest picture and the highest rate of H.264's level 6.2. */
  public static final PictureLimits PROXY = new PictureLimits(new Size(8192, 4352), 300);

  public void check(String name, Size size, double fps) {
    if (size.pixels() > maxSize.pixels()) {
      throw exceeded(name, size + " is", maxSize + " pixels");
    }
    checkFps(name, fps);
  }

  public void checkFps(String name, double fps) {
    if (fps > maxFps) {
      throw exceeded(name, "is", maxFps + " frames a second");
    }
  }

  /** The refusal for this and every other limit on an input. */
  public static StreamfitException exceeded(String name, String subject, String limit) {
    return Failures.unsupported(name, subject + " over the limit of " + limit);
  }
}
