package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.Size;
import dev.streamfit.proxy.source.SegmentSequence;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A rendition in a manifest, as far as its quality goes.
 *
 * @param bitsPerSecond what the manifest declares, and so how a side file names it
 * @param source what it is made from, or itself if it is the origin's
 * @param rendition null if it is the origin's
 * @param config null unless it needs an init segment
 * @param size of one that is the origin's, if that is declared
 */
record OfferedRendition(
    long bitsPerSecond,
    Supplier<SegmentSequence> source,
    int kbps,
    @Nullable Rendition rendition,
    @Nullable AvcConfig config,
    Optional<Size> size) {
  static OfferedRendition added(
      long bitsPerSecond,
      Supplier<SegmentSequence> source,
      int kbps,
      Rendition rendition,
      @Nullable AvcConfig config) {
    return new OfferedRendition(bitsPerSecond, source, kbps, rendition, config, Optional.empty());
  }

  static OfferedRendition original(
      long bitsPerSecond, Supplier<SegmentSequence> source, int ownKbps, Optional<Size> size) {
    return new OfferedRendition(bitsPerSecond, source, ownKbps, null, null, size);
  }
}
