package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.hls.MasterPlaylist.Variant;
import dev.streamfit.picture.Size;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Whether H.264 can be added to a master playlist without drawing players away from the variants
 * that it has in other codecs. The rules are those of hls.js 1.7 and Shaka 5.
 *
 * @param variants the origin's with video, in the playlist's order
 */
public record CodecFamilies(List<Variant> variants) {
  /** At the start, hls.js assumes the first variant's bandwidth, clamped to this range. */
  private static final long MIN_START_BITS_PER_SECOND = 500_000;

  private static final long MAX_START_BITS_PER_SECOND = 5_000_000;

  /** It avoids a family whose variants all exceed these, if another family has a lower one. */
  private static final int START_HEIGHT = 1080;

  private static final int START_FRAMES_PER_SECOND = 30;

  /**
   * Whether hls.js, which keeps to the family that it starts in, would start in another once there
   * are cheap variants made from {@code source}.
   */
  public boolean wouldChangeStartFamily(Variant source) {
    if (variants.stream().allMatch(Variant::isHdr)) {
      // On most screens it prefers any variant in standard range, however poor.
      return true;
    }
    return variants.stream()
        .filter(
            each -> !(source.mayBeH264() && each.codecFamilies().equals(source.codecFamilies())))
        .collect(Collectors.groupingBy(Variant::codecFamilies))
        .values()
        .stream()
        .anyMatch(this::isRuledOut);
  }

  private boolean isRuledOut(List<Variant> family) {
    long first = Math.min(MAX_START_BITS_PER_SECOND, variants.get(0).peakBitsPerSecond());
    double startBitsPerSecond = (double) Math.max(MIN_START_BITS_PER_SECOND, first);
    return isRuledOut(family, Variant::peakBitsPerSecond, startBitsPerSecond)
        || isRuledOut(family, each -> each.size().map(Size::height).orElse(0), START_HEIGHT)
        || isRuledOut(family, Variant::framesPerSecond, START_FRAMES_PER_SECOND);
  }

  /** Whether a family exceeds a limit, and is chosen today only because none is lower. */
  private boolean isRuledOut(
      List<Variant> family, ToDoubleFunction<Variant> property, double limit) {
    double lowest = family.stream().mapToDouble(property).min().orElseThrow();
    return lowest > limit
        && variants.stream().mapToDouble(property).allMatch(other -> other >= lowest);
  }

  /** Of the variants of one size, Shaka keeps only those in the codec of the cheapest. */
  public boolean wouldDisplace(Size size, long bitsPerSecond) {
    return variants.stream()
        .filter(
            each -> !each.mayBeH264() && !each.isHdr() && each.peakBitsPerSecond() > bitsPerSecond)
        .anyMatch(each -> each.size().orElse(size).equals(size));
  }
}
