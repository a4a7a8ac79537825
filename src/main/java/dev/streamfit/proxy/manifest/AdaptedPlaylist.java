package dev.streamfit.proxy.manifest;

import dev.streamfit.proxy.source.SegmentSequence;
import java.util.List;
import java.util.function.Supplier;

/**
 * The outcome of adapting a playlist.
 *
 * @param header its {@code Streamfit-Adaptation}
 * @param renditions empty if it has no quality side file
 * @param reference what all of them are judged against
 */
record AdaptedPlaylist(
    String header, List<OfferedRendition> renditions, Supplier<SegmentSequence> reference) {
  static AdaptedPlaylist withoutQuality(String header) {
    return new AdaptedPlaylist(
        header,
        List.of(),
        () -> {
          throw new IllegalStateException("nothing is offered");
        });
  }

  static AdaptedPlaylist single(String header, OfferedRendition offer) {
    return new AdaptedPlaylist(header, List.of(offer), offer.source());
  }
}
