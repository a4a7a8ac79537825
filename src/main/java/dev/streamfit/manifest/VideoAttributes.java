package dev.streamfit.manifest;

import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a manifest says of a rendition's video.
 *
 * @param codec as in RFC 6381, such as {@code avc1.64001e}
 */
public record VideoAttributes(String codec, Size size, Ratio pixelAspect, Ratio frameRate) {
  private static final Pattern SIZE =
      Pattern.compile("\\s*([1-9]\\d{0,4})\\s*[xX]\\s*([1-9]\\d{0,4})\\s*");

  /** Reads a resolution such as {@code 640x360}. */
  public static Optional<Size> parseSize(String text) {
    Matcher sides = SIZE.matcher(text);
    return sides.matches()
        ? Optional.of(new Size(Integer.parseInt(sides.group(1)), Integer.parseInt(sides.group(2))))
        : Optional.empty();
  }
}
