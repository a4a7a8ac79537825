package dev.streamfit.manifest.hls;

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
public record CodecFamilies(List<MasterPlaylist.Variant> variants) {
  /** What hls.js takes the link for at the start: the first variant's rate, within these bounds. */
  private static final long MIN_START_BITS_PER_SECOND = 500_000;

  private static final long MAX_START_BITS_PER_SECOND = 5_000_000;

  /** It also avoids a family that has nothing this small, if there is one that has. */
  private static final int START_HEIGHT = 1080;

  private static final int START_FRAMES_PER_SECOND = 30;

  /**
   * Whether hls.js, which keeps to the family that it starts in, would start in another once there
   * are cheap variants made from {@code source}.
   */
  public boolean wouldChangeStartFamily(MasterPlaylist.Variant source) {
    if (variants.stream().allMatch(MasterPlaylist.Variant::isHdr)) {
      // On most screens it prefers any variant in standard range, however poor.
      return true;
    }
    long startBitsPerSecond =
        Math.max(
            MIN_START_BITS_PER_SECOND,
            Math.min(MAX_START_BITS_PER_SECOND, variants.get(0).peakBitsPerSecond()));
    return variants.stream()
        .filter(
            each -> !(source.mayBeH264() && each.codecFamilies().equals(source.codecFamilies())))
        .collect(Collectors.groupingBy(MasterPlaylist.Variant::codecFamilies))
        .values()
        .stream()
        .anyMatch(
            family ->
                isRuledOut(
                        family,
                        MasterPlaylist.Variant::peakBitsPerSecond,
                        (double) startBitsPerSecond)
                    || isRuledOut(
                        family, each -> each.size().map(Size::height).orElse(0), START_HEIGHT)
                    || isRuledOut(
                        family, MasterPlaylist.Variant::framesPerSecond, START_FRAMES_PER_SECOND));
  }

  /** A family over a limit is still taken as long as no other is lower, which ours would be. */
  private boolean isRuledOut(
      List<MasterPlaylist.Variant> family,
      ToDoubleFunction<MasterPlaylist.Variant> trait,
      double limit) {
    double least = family.stream().mapToDouble(trait).min().orElseThrow();
    return least > limit && variants.stream().mapToDouble(trait).allMatch(other -> other >= least);
  }

  /** Of the variants of one size, Shaka keeps only those in the codec of the cheapest. */
  public boolean wouldDisplace(Size size, long bitsPerSecond) {
    return variants.stream()
        .filter(
            each -> !each.mayBeH264() && !each.isHdr() && each.peakBitsPerSecond() > bitsPerSecond)
        .anyMatch(each -> each.size().orElse(size).equals(size));
  }
}
