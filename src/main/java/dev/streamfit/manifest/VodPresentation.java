package dev.streamfit.manifest;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The segments and renditions of a plain file, from which its manifests are written.
 *
 * @param boundariesUs where each segment starts, and where the last one ends
 */
public record VodPresentation(List<Long> boundariesUs) {

  /** One rendition of the video. The URL is a playlist's in HLS, a template in DASH. */
  public record VideoRendition(
      String url,
      String initUrl,
      Bandwidth bandwidth,
      VideoAttributes attributes,
      @Nullable SegmentQuality quality) {}

  /** The audio, which DASH lists as a representation of its own. */
  public record AudioRendition(
      String url,
      String initUrl,
      long bitsPerSecond,
      String codec,
      int sampleRateHz,
      int channels) {}

  public int segmentCount() {
    return boundariesUs.size() - 1;
  }

  public long durationUs(int segment) {
    return boundariesUs.get(segment + 1) - boundariesUs.get(segment);
  }

  public long longestUs() {
    return IntStream.range(0, segmentCount()).mapToLong(this::durationUs).max().orElse(0);
  }

  /** A time as both kinds of manifest write it, in seconds with six decimals. */
  public static String seconds(long us) {
    return BigDecimal.valueOf(us, 6).toPlainString();
  }
}
