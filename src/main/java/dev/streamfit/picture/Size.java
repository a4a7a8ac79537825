package dev.streamfit.picture;

/** A picture's width and height in pixels. */
public record Size(int width, int height) {
  public Size {
    if (width < 1 || height < 1) {
      throw new IllegalArgumentException("no picture is " + width + "x" + height);
    }
  }

  public long pixels() {
    return (long) width * height;
  }

  public int shortSide() {
    return Math.min(width, height);
  }

  /** Width and height swapped, as after a quarter turn. */
  public Size transposed() {
    return new Size(/* width= */ height, /* height= */ width);
  }

  /** Both sides times {@code factor}, rounded to the even numbers that 4:2:0 needs. */
  public Size scaled(double factor) {
    return new Size(even(width * factor), even(height * factor));
  }

  private static int even(double length) {
    // Ties go down, so that an odd side is never enlarged.
    return Math.max(2, 2 * (int) Math.ceil(length / 2 - 0.5));
  }

  @Override
  public String toString() {
    return width + "x" + height;
  }
}
