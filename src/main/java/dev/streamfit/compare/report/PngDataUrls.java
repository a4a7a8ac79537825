package dev.streamfit.compare.report;

import dev.streamfit.media.Colour;
import dev.streamfit.media.RgbImages;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.util.Base64;
import java.util.function.IntBinaryOperator;

/** Pictures as data URLs, small enough for a page to carry many. */
final class PngDataUrls {
  private static final int MAX_WIDTH = 960;

  private PngDataUrls() {}

  static String ofPicture(Picture picture, Colour colour) {
    return encode(picture.size(), RgbImages.coloursOf(picture, colour));
  }

  /** Black where nothing is lost, then through red and yellow to white. */
  static String ofMap(Plane map) {
    return encode(
        map.size(),
        (x, y) -> {
          double heat = 3 * Math.sqrt(1 - map.at(x, y) / 255.0);
          return RgbImages.pack(heat, heat - 1, heat - 2);
        });
  }

  private static String encode(Size size, IntBinaryOperator colourAt) {
    int step = (size.width() + MAX_WIDTH - 1) / MAX_WIDTH;
    Size reduced = new Size(size.width() / step, Math.max(1, size.height() / step));
    byte[] png =
        RgbImages.encode(reduced, (x, y) -> colourAt.applyAsInt(x * step, y * step), "png");
    return "data:image/png;base64," + Base64.getEncoder().encodeToString(png);
  }
}
