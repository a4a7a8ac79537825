package dev.streamfit.media;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.IntBinaryOperator;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Pictures as RGB, for pages. */
public final class RgbImages {
  private RgbImages() {}

  /** The packed colour at each position of a standard-range picture. */
  public static IntBinaryOperator coloursOf(Picture picture, Colour colour) {
    // The luma weights of BT.709, which H.273 numbers 1, or else of BT.601.
    double red = colour.matrix() == 1 ? 0.2126 : 0.299;
    double blue = colour.matrix() == 1 ? 0.0722 : 0.114;
    return (x, y) -> {
      double luma = (picture.luma().at(x, y) - 16) / 219.0;
      double r = luma + 2 * (1 - red) * (picture.cr().at(x / 2, y / 2) - 128) / 224;
      double b = luma + 2 * (1 - blue) * (picture.cb().at(x / 2, y / 2) - 128) / 224;
      return pack(r, (luma - red * r - blue * b) / (1 - red - blue), b);
    };
  }

  /** Packs shares from 0 to 1, and clips those beyond. */
  public static int pack(double red, double green, double blue) {
    return level(red) << 16 | level(green) << 8 | level(blue);
  }

  private static int level(double share) {
    return (int) Math.round(255 * Math.max(0, Math.min(1, share)));
  }

  /** An image file, in {@code png} or {@code jpeg}. */
  public static byte[] encode(Size size, IntBinaryOperator colourAt, String format) {
    BufferedImage image =
        new BufferedImage(size.width(), size.height(), BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < size.height(); y++) {
      for (int x = 0; x < size.width(); x++) {
        image.setRGB(x, y, colourAt.applyAsInt(x, y));
      }
    }
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    // Given a plain stream, ImageIO would go through the temporary folder.
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(file)) {
      ImageIO.write(image, format, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }
}
