package dev.streamfit.simulate;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.picture.Size;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The video renditions that an MPD or a playlist offers, the cheapest first. */
public final class ManifestRenditions {
  private static final int MAX_SEGMENTS = 100_000;
  private static final int MAX_RENDITIONS = 100;

  private final ManifestFetcher fetcher;
  private final String name;
  private final List<Listed> renditions;

  /**
   * One rendition.
   *
   * @param kbps as it is declared, with the sound; 0 for a lone media playlist
   * @param separateAudioKbps what sound that is fetched apart adds to its segments; NaN if that is
   *     unknown
   */
  record Listed(
      double kbps,
      double separateAudioKbps,
      Optional<Size> size,
      List<ManifestSegment> segments,
      Optional<SegmentQuality> quality) {}

  public ManifestRenditions(ManifestFetcher fetcher) {
    this.fetcher = fetcher;
    name = fetcher.displayName(fetcher.url());
    String text = fetcher.text(fetcher.url());
    List<Listed> found;
    if (Mpd.recognises(text)) {
      found = fromMpd(new Mpd(name, fetcher.url(), text));
    } else if (HlsPlaylist.recognises(text)) {
      found = fromPlaylist(new HlsPlaylist(name, fetcher.url(), text));
    } else {
      throw fault(HlsPlaylist.NOT_A_MANIFEST);
    }
    if (found.isEmpty()) {
      throw fault("has no video");
    }
    renditions = found.stream().sorted(Comparator.comparingDouble(Listed::kbps)).toList();
  }

  String name() {
    return name;
  }

  List<Listed> renditions() {
    return renditions;
  }

  private StreamfitException fault(String cause) {
    return new StreamfitException(Kind.BAD_INPUT, name + ": " + cause);
  }

  private <T> List<T> checkRenditionCount(List<T> renditions) {
    if (renditions.size() > MAX_RENDITIONS) {
      throw fault("is over the limit of " + MAX_RENDITIONS + " renditions");
    }
    return renditions;
  }

  private List<ManifestSegment> checkSegments(List<ManifestSegment> segments) {
    if (segments.isEmpty() || segments.stream().anyMatch(segment -> segment.durationUs() <= 0)) {
      throw fault("has a rendition whose segments or their durations are not listed");
    }
    if (segments.size() > MAX_SEGMENTS) {
      throw fault("is over the limit of " + MAX_SEGMENTS + " segments");
    }
    return segments;
  }

  /** Of several periods the longest, and in it the set with the most choice. */
  private List<Listed> fromMpd(Mpd mpd) {
    return mpd.videoSets().stream()
        .max(
            Comparator.comparingLong(VideoAdaptationSet::periodDurationUs)
                .thenComparingInt(set -> set.representations().size()))
        .map(
            set ->
                checkRenditionCount(set.representations()).stream()
                    .map(each -> rendition(each, set.audioBitsPerSecond() / 1000.0))
                    .toList())
        .orElse(List.of());
  }

  private Listed rendition(Representation representation, double soundKbps) {
    if (representation.bitsPerSecond() <= 0) {
      throw fault(
          "representation "
              + representation.attribute("id")
              + " needs its bandwidth as a whole number");
    }
    SegmentIndex index =
        representation
            .index()
            .map(
                found ->
                    SegmentIndex.parse(
                        fetcher.displayName(found.url()),
                        fetcher.bytes(found),
                        Objects.requireNonNull(found.range()).offset()))
            .orElse(null);
    List<ManifestSegment> segments = checkSegments(representation.segments(index, Instant.now()));
    try {
      return new Listed(
          representation.bitsPerSecond() / 1000.0 + soundKbps,
          soundKbps,
          representation.size(),
          segments,
          representation.quality());
    } catch (StreamfitException e) {
      throw fault(e.getMessage());
    }
  }

  private List<Listed> fromPlaylist(HlsPlaylist playlist) {
    Map<Long, SegmentQuality> quality =
        playlist
            .qualityUrl()
            .map(url -> SegmentQuality.readSideFile(fetcher.displayName(url), fetcher.text(url)))
            .orElse(Map.of());
    if (!playlist.isMaster()) {
      double kbps = quality.keySet().stream().findFirst().orElse(0L) / 1000.0;
      return List.of(
          new Listed(
              kbps,
              0,
              Optional.empty(),
              checkSegments(new MediaPlaylist(playlist).segments()),
              quality.values().stream().findFirst()));
    }
    MasterPlaylist master = new MasterPlaylist(playlist);
    Map<String, Listed> byUrl = new LinkedHashMap<>();
    for (MasterPlaylist.Variant variant : checkRenditionCount(master.variants())) {
      if (variant.peakBitsPerSecond() <= 0) {
        throw fault("line " + (variant.line() + 1) + ": needs BANDWIDTH as a whole number");
      }
      if (variant.mayHaveVideo()) {
        byUrl.computeIfAbsent(
            variant.url(),
            url ->
                new Listed(
                    variant.meanBitsPerSecond() / 1000.0,
                    master.audioUrls(variant).isEmpty() ? 0 : Double.NaN,
                    variant.size(),
                    checkSegments(
                        new MediaPlaylist(
                                new HlsPlaylist(fetcher.displayName(url), url, fetcher.text(url)))
                            .segments()),
                    Optional.ofNullable(quality.get(variant.peakBitsPerSecond()))));
      }
    }
    return List.copyOf(byUrl.values());
  }
}
