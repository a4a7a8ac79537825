package dev.streamfit.transcode.probe;

import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.media.write.ContainerMetadata;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a window of a source before anything is decided.
 *
 * @param name as messages call the source
 * @param packets null where reading the source twice is impossible or costly
 * @param metadata what becomes of the file's tags and chapters in each container
 * @param faults a sentence for each fault that has shown so far
 */
public record Probe(
    String name,
    Source.Access access,
    VideoInfo video,
    Extent extent,
    @Nullable PacketStatistics packets,
    ContentSamples samples,
    SourceTrack videoTrack,
    List<SourceTrack> otherTracks,
    boolean hasChapters,
    Map<Container, ContainerMetadata.Footprint> metadata,
    List<String> faults) {

  /**
   * One track, with what a plan needs to keep it or to say why not.
   *
   * @param description as messages call it
   * @param metadata what becomes of its tags in each container
   */
  public record SourceTrack(
      Track track,
      String description,
      boolean ofAnotherProgramme,
      Map<Container, ContainerMetadata.Footprint> metadata) {}

  /** A track's packets and bytes, if they were counted. */
  public Optional<PacketStatistics.TrackTotals> totals(Track track) {
    return packets == null || track.index() >= packets.tracks().size()
        ? Optional.empty()
        : Optional.of(packets.tracks().get(track.index()));
  }

  /** A track's mean rate: counted if possible, else as declared, else 0. */
  public double bitsPerSecond(Track track) {
    return totals(track)
        .map(totals -> 8 * totals.bytes() / extent.seconds())
        .orElse((double) track.bitsPerSecond());
  }
}
