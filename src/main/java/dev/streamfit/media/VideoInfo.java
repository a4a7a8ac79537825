package dev.streamfit.media;

import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * A source's video, as its frames are once they are normalised.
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

  /**
   * Rounding each side to an even number may bend the shape this much before pixels make up for it.
   */
  private static final double MAX_ASPECT_ERROR = 0.004;

  public long frameDurationUs() {
    return Times.micros(1 / frameRate.value());
  }

  /** The shape of pixels that keeps the displayed shape at another size. */
  public Ratio pixelAspectAt(Size scaled) {
    double stretch =
        (double) size.width() * scaled.height() / ((double) size.height() * scaled.width());
    if (Math.abs(stretch - 1) < MAX_ASPECT_ERROR) {
      return pixelAspect;
    }
    return Ffmpeg.ratio(avutil.av_d2q(pixelAspect.value() * stretch, 4096), pixelAspect);
  }
}
