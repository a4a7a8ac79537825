package dev.streamfit.compare.report;

import dev.streamfit.media.Colour;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.function.IntBinaryOperator;
import javax.imageio.ImageIO;

/** Pictures as data URLs, small enough for a page to carry many. */
final class PngDataUrls {
  private static final int MAX_WIDTH = 960;

  private PngDataUrls() {}

  static String ofPicture(Picture picture, Colour colour) {
    // The luma weights of BT.709, which H.273 numbers 1, or else of BT.601.
    double red = colour.matrix() == 1 ? 0.2126 : 0.299;
    double blue = colour.matrix() == 1 ? 0.0722 : 0.114;
    return encode(
        picture.size(),
        (x, y) -> {
          double luma = (picture.luma().at(x, y) - 16) / 219.0;
          double r = luma + 2 * (1 - red) * (picture.cr().at(x / 2, y / 2) - 128) / 224;
          double b = luma + 2 * (1 - blue) * (picture.cb().at(x / 2, y / 2) - 128) / 224;
          return rgb(r, (luma - red * r - blue * b) / (1 - red - blue), b);
        });
  }

  /** Black where nothing is lost, then through red and yellow to white. */
  static String ofMap(Plane map) {
    return encode(
        map.size(),
        (x, y) -> {
          double heat = 3 * Math.sqrt(1 - map.at(x, y) / 255.0);
          return rgb(heat, heat - 1, heat - 2);
        });
  }

  private static int rgb(double red, double green, double blue) {
    return level(red) << 16 | level(green) << 8 | level(blue);
  }

  private static int level(double share) {
    return (int) Math.round(255 * Math.max(0, Math.min(1, share)));
  }

  private static String encode(Size size, IntBinaryOperator colourAt) {
    int step = (size.width() + MAX_WIDTH - 1) / MAX_WIDTH;
    BufferedImage image =
        new BufferedImage(
            size.width() / step, Math.max(1, size.height() / step), BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < image.getHeight(); y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        image.setRGB(x, y, colourAt.applyAsInt(x * step, y * step));
      }
    }
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    try {
      ImageIO.write(image, "png", png);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return "data:image/png;base64," + Base64.getEncoder().encodeToString(png.toByteArray());
  }
}
