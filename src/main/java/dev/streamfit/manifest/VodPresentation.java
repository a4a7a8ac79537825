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

  /**
   * One rendition of the video. The URL is a playlist's in HLS, a template in DASH.
   *
   * @param bandwidth without audio that is fetched apart
   * @param audio what goes with it, one for each track; those without a URL are in its own segments
   */
  public record VideoRendition(
      String url,
      String initUrl,
      VodPresentation segments,
      Bandwidth bandwidth,
      VideoAttributes attributes,
      @Nullable SegmentQuality quality,
      List<AudioRendition> audio) {}

  /**
   * One audio track at one rate. The main track has the number 0.
   *
   * @param language a BCP 47 tag, or empty
   */
  public record AudioRendition(
      String url,
      String initUrl,
      Bandwidth bandwidth,
      String codec,
      int sampleRateHz,
      int channels,
      int number,
      String language,
      String name) {}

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
