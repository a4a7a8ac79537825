package dev.streamfit.media;

import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * A source's video, as it is after normalising.
 *
 * @param pixelAspect a pixel's width over its height
 * @param frameRate the nominal rate; the frames' own times may vary
 * @param startUs the first frame's time
 * @param durationUs what the container declares, or 0
 * @param browserReady whether browsers show the stored pictures as they are
 * @param upright whether the stored pictures need no turn or flip
 */
public record VideoInfo(
    Size size,
    Ratio pixelAspect,
    Ratio frameRate,
    Colour colour,
    long startUs,
    long durationUs,
    boolean browserReady,
    boolean upright) {

  /** An error from rounding to even sides is left uncorrected below this; chosen as invisible. */
  private static final double MAX_ASPECT_ERROR = 0.004;

  public long frameDurationUs() {
    return Times.micros(1 / frameRate.value());
  }

  /** The picture's width over its height, as displayed. */
  public double displayAspect() {
    return pixelAspect.value() * size.width() / size.height();
  }

  /** The pixel aspect ratio that keeps the display aspect ratio at another size. */
  public Ratio pixelAspectAt(Size scaled) {
    double stretch =
        (double) size.width() * scaled.height() / ((double) size.height() * scaled.width());
    if (Math.abs(stretch - 1) < MAX_ASPECT_ERROR) {
      return pixelAspect;
    }
    return Ffmpeg.ratio(avutil.av_d2q(pixelAspect.value() * stretch, 4096), pixelAspect);
  }
}
