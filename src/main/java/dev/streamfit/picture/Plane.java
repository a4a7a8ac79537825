package dev.streamfit.picture;

/** One plane of 8-bit samples, row after row with no padding. */
public final class Plane {
  private final byte[] samples;
  private final int width;
  private final int height;

  /** A plane of zeros. */
  public Plane(int width, int height) {
    this(new byte[Math.multiplyExact(width, height)], width, height);
  }

  public Plane(Size size) {
    this(size.width(), size.height());
  }

  /** A view of {@code samples}, which are not copied. */
  public Plane(byte[] samples, int width, int height) {
    if (width < 1 || samples.length != (long) width * height) {
      throw new IllegalArgumentException(
          samples.length + " samples are not " + width + "x" + height);
    }
    this.samples = samples;
    this.width = width;
    this.height = height;
  }

  /** The backing array, for loops that cannot afford a call per sample. */
  public byte[] samples() {
    return samples;
  }

  public int width() {
    return width;
  }

  public int height() {
    return height;
  }

  public Size size() {
    return new Size(width, height);
  }

  /** The sample at a position, from 0 to 255. */
  public int at(int x, int y) {
    return samples[y * width + x] & 0xff;
  }

  public Plane copy() {
    return new Plane(samples.clone(), width, height);
  }
}
