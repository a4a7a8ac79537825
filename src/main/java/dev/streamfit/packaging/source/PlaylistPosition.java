package dev.streamfit.packaging.source;

import java.util.List;

/**
 * Where an origin's segment stands in its playlist.
 *
 * @param declaredUs its duration as the playlist states it, or 0
 * @param previous the bytes of the segments that it continues, earliest first, if they are needed
 * @param last whether nothing continues it
 * @param dependent whether the playlist's segments do not start with key frames
 */
public record PlaylistPosition(
    long number, long declaredUs, List<byte[]> previous, boolean last, boolean dependent) {
  public static PlaylistPosition alone(long declaredUs) {
    return new PlaylistPosition(0, declaredUs, List.of(), true, false);
  }
}
