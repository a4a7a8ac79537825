package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.picture.Size;
import dev.streamfit.proxy.source.SegmentSequence;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A rendition in a manifest, with what is needed to judge its quality.
 *
 * @param bitsPerSecond what the manifest declares, by which a side file names it
 * @param source what it is made from, or itself if it is the origin's
 * @param rendition null if it is the origin's
 * @param config null unless it needs an init segment
 * @param size the declared size of one that is the origin's
 */
record OfferedRendition(
    long bitsPerSecond,
    Supplier<SegmentSequence> source,
    int kbps,
    @Nullable Rendition rendition,
    @Nullable CodecConfig config,
    Optional<Size> size) {
  static OfferedRendition added(
      long bitsPerSecond,
      Supplier<SegmentSequence> source,
      int kbps,
      Rendition rendition,
      @Nullable CodecConfig config) {
    return new OfferedRendition(bitsPerSecond, source, kbps, rendition, config, Optional.empty());
  }

  static OfferedRendition original(
      long bitsPerSecond, Supplier<SegmentSequence> source, int kbps, Optional<Size> size) {
    return new OfferedRendition(bitsPerSecond, source, kbps, null, null, size);
  }

  double predictedQuality(QualityForecast forecast) {
    return rendition == null ? forecast.quality(size, kbps) : forecast.quality(rendition, kbps);
  }
}
