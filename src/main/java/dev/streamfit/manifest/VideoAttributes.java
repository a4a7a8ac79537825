package dev.streamfit.manifest;

import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.math.BigDecimal;
import java.math.RoundingMode;

/**
 * What a manifest says of a rendition's video.
 *
 * @param codec as in RFC 6381, such as {@code avc1.64001e}
 */
public record VideoAttributes(String codec, Size size, Ratio pixelAspect, Ratio frameRate) {
  public String frameRateDecimal() {
    return BigDecimal.valueOf(frameRate.value()).setScale(3, RoundingMode.HALF_UP).toPlainString();
  }
}
