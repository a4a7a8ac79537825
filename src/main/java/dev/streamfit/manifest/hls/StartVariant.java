package dev.streamfit.manifest.hls;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The variant that players start with, which is the first in a master playlist. */
public final class StartVariant {
  private StartVariant() {}

  /**
   * Moves the best video within a rate, or else the cheapest, ahead of the others, which keep their
   * order.
   */
  public static void listFirst(HlsPlaylist playlist, long bitsPerSecond) {
    List<MasterPlaylist.Variant> videos =
        new MasterPlaylist(playlist)
            .variants().stream().filter(MasterPlaylist.Variant::mayHaveVideo).toList();
    Comparator<MasterPlaylist.Variant> byRate =
        Comparator.comparingLong(MasterPlaylist.Variant::peakBitsPerSecond);
    Optional<MasterPlaylist.Variant> start =
        videos.stream()
            .filter(each -> each.peakBitsPerSecond() <= bitsPerSecond)
            .max(byRate)
            .or(() -> videos.stream().min(byRate));
    for (int at = start.map(videos::indexOf).orElse(0); at > 0; at--) {
      swap(playlist, videos.get(at).line(), videos.get(at - 1).line());
      swap(playlist, videos.get(at).urlLine(), videos.get(at - 1).urlLine());
    }
  }

  private static void swap(HlsPlaylist playlist, int one, int other) {
    String line = playlist.line(one);
    playlist.set(one, playlist.line(other));
    playlist.set(other, line);
  }
}
