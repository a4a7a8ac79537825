package dev.streamfit.proxy.manifest;

import dev.streamfit.proxy.source.SegmentSequence;
import java.util.List;
import java.util.Optional;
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
    return new AdaptedPlaylist(header, List.of(), Optional.<SegmentSequence>empty()::orElseThrow);
  }

  static AdaptedPlaylist single(String header, OfferedRendition offered) {
    return new AdaptedPlaylist(header, List.of(offered), offered.source());
  }
}
