package dev.streamfit.simulate;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.picture.Size;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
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

  final ManifestFetcher fetcher;
  final String name;
  final List<Listed> renditions;

  /**
   * One rendition.
   *
   * @param kbps as declared, with the audio; 0 for a lone media playlist
   * @param separateAudioKbps the rate of audio that is not in these segments; NaN if unknown
   */
  record Listed(
      double kbps,
      double separateAudioKbps,
      Optional<Size> size,
      List<ManifestSegment> segments,
      Optional<SegmentQuality> quality) {}

  /** Reads the manifest at a file name or an HTTP URL. */
  public ManifestRenditions(String manifest) {
    fetcher = new ManifestFetcher(manifest);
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

  /** The files that were read, which no output may replace. */
  public List<Path> filesRead() {
    return fetcher.filesRead();
  }

  private StreamfitException fault(String cause) {
    return Failures.badInput(name, cause);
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

  /** Takes the longest period, and in it the adaptation set with the most representations. */
  private List<Listed> fromMpd(Mpd mpd) {
    if (mpd.videoSets().isEmpty()) {
      return List.of();
    }
    VideoAdaptationSet chosen =
        Collections.max(
            mpd.videoSets(),
            Comparator.comparingLong(VideoAdaptationSet::periodDurationUs)
                .thenComparingInt(set -> set.representations().size()));
    return checkRenditionCount(chosen.representations()).stream()
        .map(representation -> rendition(representation, chosen.audioBitsPerSecond() / 1000.0))
        .toList();
  }

  private SegmentIndex readIndex(MediaResource index) {
    long offset = Objects.requireNonNull(index.range()).offset();
    return SegmentIndex.parse(fetcher.displayName(index.url()), fetcher.bytes(index), offset);
  }

  private Listed rendition(Representation representation, double audioKbps) {
    if (representation.bitsPerSecond() <= 0) {
      String id = representation.attribute("id");
      throw fault("representation " + id + " needs its bandwidth as a whole number");
    }
    SegmentIndex index = representation.index().map(this::readIndex).orElse(null);
    List<ManifestSegment> segments = checkSegments(representation.segments(index, Instant.now()));
    double kbps = representation.bitsPerSecond() / 1000.0 + audioKbps;
    try {
      return new Listed(kbps, audioKbps, representation.size(), segments, representation.quality());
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
      List<ManifestSegment> segments = checkSegments(new MediaPlaylist(playlist).segments());
      return List.of(
          new Listed(kbps, 0, Optional.empty(), segments, quality.values().stream().findFirst()));
    }
    MasterPlaylist master = new MasterPlaylist(playlist);
    Map<String, Listed> byUrl = new LinkedHashMap<>();
    for (MasterPlaylist.Variant variant : checkRenditionCount(master.variants())) {
      if (variant.peakBitsPerSecond() <= 0) {
        throw fault("line " + (variant.line() + 1) + ": needs BANDWIDTH as a whole number");
      }
      String url = variant.url();
      if (variant.mayHaveVideo() && !byUrl.containsKey(url)) {
        HlsPlaylist media = new HlsPlaylist(fetcher.displayName(url), url, fetcher.text(url));
        byUrl.put(
            url,
            new Listed(
                variant.meanBitsPerSecond() / 1000.0,
                master.audioUrls(variant).isEmpty() ? 0 : Double.NaN,
                variant.size(),
                checkSegments(new MediaPlaylist(media).segments()),
                Optional.ofNullable(quality.get(variant.peakBitsPerSecond()))));
      }
    }
    return List.copyOf(byUrl.values());
  }
}
