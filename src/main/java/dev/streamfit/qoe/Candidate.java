package dev.streamfit.qoe;

import dev.streamfit.picture.Size;

/**
 * One way to encode a source.
 *
 * @param divisor one frame in so many is kept
 */
public record Candidate(Size sourceSize, double sourceFps, Size size, int divisor) {
  public double fps() {
    return sourceFps / divisor;
  }

  /** SF: the ratio of areas. */
  public double areaRatio() {
    return isSmaller() ? (double) size.pixels() / sourceSize.pixels() : 1;
  }

  /** The ratio of sides. */
  public double scale() {
    return Math.sqrt(areaRatio());
  }

  /** Making an odd side even does not count. */
  private boolean isSmaller() {
    return size.width() < sourceSize.width() - 1 || size.height() < sourceSize.height() - 1;
  }

  public boolean hasSizeOf(Candidate other) {
    return size.width() == other.size.width() && size.height() == other.size.height();
  }

  public boolean isSameAs(Candidate other) {
    return hasSizeOf(other) && divisor == other.divisor;
  }

  public Mode mode() {
    if (isSmaller()) {
      return divisor > 1 ? Mode.SPATIOTEMPORAL : Mode.SPATIAL;
    }
    return divisor > 1 ? Mode.TEMPORAL : Mode.SNR;
  }

  /** bpp₀: the rate per pixel of the source (Eq. 3.21). */
  double bitsPerSourcePixel(double bitsPerSecond) {
    return bitsPerSecond / (sourceFps * sourceSize.pixels());
  }
}
