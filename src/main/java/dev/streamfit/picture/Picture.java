package dev.streamfit.picture;

/** An 8-bit 4:2:0 picture on the Java heap. */
public record Picture(Plane luma, Plane cb, Plane cr) {
  /** A picture of zeros. */
  public static Picture blank(Size size) {
    Size chroma = new Size((size.width() + 1) / 2, (size.height() + 1) / 2);
    return new Picture(new Plane(size), new Plane(chroma), new Plane(chroma));
  }

  public Size size() {
    return luma.size();
  }
}
