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
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The video renditions that an MPD or a playlist offers, the cheapest first. */
public final class ManifestRenditions {
  private static final int MAX_SEGMENTS = 100_000;
  private static final int MAX_RENDITIONS = 100;

  final ManifestFetcher fetcher;
  final String name;
  final List<Listed> renditions = new ArrayList<>();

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

  private ManifestRenditions(ManifestFetcher fetcher) {
    this.fetcher = fetcher;
    name = fetcher.displayName(fetcher.url());
  }

  /** Reads the manifest at a file name or an HTTP URL. */
  public static ManifestRenditions read(String location) {
    ManifestFetcher fetcher = new ManifestFetcher(location);
    ManifestRenditions manifest = new ManifestRenditions(fetcher);
    String text = fetcher.text(fetcher.url());
    if (Mpd.recognises(text)) {
      manifest.addFrom(new Mpd(manifest.name, fetcher.url(), text));
    } else if (HlsPlaylist.recognises(text)) {
      manifest.addFrom(new HlsPlaylist(manifest.name, fetcher.url(), text));
    } else {
      throw manifest.fault(HlsPlaylist.NOT_A_MANIFEST);
    }
    if (manifest.renditions.isEmpty()) {
      throw manifest.fault("has no video");
    }
    manifest.renditions.sort(Comparator.comparingDouble(Listed::kbps));
    return manifest;
  }

  /** The top rendition's segments, which a simulation follows. */
  List<ManifestSegment> timeline() {
    return renditions.get(renditions.size() - 1).segments();
  }

  /** A value for each segment of the timeline. */
  List<Double> eachSegment(IntToDoubleFunction value) {
    return IntStream.range(0, timeline().size()).mapToDouble(value).boxed().toList();
  }

  /** Where a segment of the timeline falls in a list that spans the video with other steps. */
  int indexIn(List<?> spanning, int segment) {
    return (int) ((long) segment * spanning.size() / timeline().size());
  }

  double seconds(int segment) {
    return Times.seconds(timeline().get(segment).durationUs());
  }

  /** By the segment's real size if that is known, and otherwise by the declared rate. */
  double kilobits(Listed rendition, int index) {
    ManifestSegment segment = rendition.segments().get(indexIn(rendition.segments(), index));
    long bytes = fetcher.sizeBytes(segment.media());
    double realKbps =
        bytes * BitRate.KILOBITS_PER_BYTE / Times.seconds(segment.durationUs())
            + rendition.separateAudioKbps();
    return seconds(index) * (bytes > 0 && !Double.isNaN(realKbps) ? realKbps : rendition.kbps());
  }

  /** The files that were read, which no output may replace. */
  public List<Path> filesRead() {
    return fetcher.filesRead();
  }

  StreamfitException fault(String cause) {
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
  private void addFrom(Mpd mpd) {
    Comparator<VideoAdaptationSet> byPeriodThenSize =
        Comparator.comparingLong(VideoAdaptationSet::periodDurationUs)
            .thenComparingInt(set -> set.representations().size());
    mpd.videoSets().stream().max(byPeriodThenSize).ifPresent(this::addFrom);
  }

  private void addFrom(VideoAdaptationSet set) {
    for (Representation representation : checkRenditionCount(set.representations())) {
      renditions.add(rendition(representation, set.audioBitsPerSecond() / 1000.0));
    }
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

  private void addFrom(HlsPlaylist playlist) {
    Map<Long, SegmentQuality> quality =
        playlist
            .qualityUrl()
            .map(url -> SegmentQuality.readSideFile(fetcher.displayName(url), fetcher.text(url)))
            .orElse(Map.of());
    if (!playlist.isMaster()) {
      double kbps = quality.keySet().stream().findFirst().orElse(0L) / 1000.0;
      List<ManifestSegment> segments = checkSegments(new MediaPlaylist(playlist).segments());
      Optional<SegmentQuality> own = quality.values().stream().findFirst();
      renditions.add(new Listed(kbps, 0, Optional.empty(), segments, own));
      return;
    }
    MasterPlaylist master = new MasterPlaylist(playlist);
    Set<String> urls = new HashSet<>();
    for (MasterPlaylist.Variant variant : checkRenditionCount(master.variants())) {
      if (variant.peakBitsPerSecond() <= 0) {
        throw fault("line " + (variant.line() + 1) + ": needs BANDWIDTH as a whole number");
      }
      String url = variant.url();
      if (variant.mayHaveVideo() && urls.add(url)) {
        HlsPlaylist media = new HlsPlaylist(fetcher.displayName(url), url, fetcher.text(url));
        List<ManifestSegment> segments = checkSegments(new MediaPlaylist(media).segments());
        double kbps = variant.meanBitsPerSecond() / 1000.0;
        double audioKbps = master.audioUrls(variant).isEmpty() ? 0 : Double.NaN;
        Optional<SegmentQuality> own =
            Optional.ofNullable(quality.get(variant.peakBitsPerSecond()));
        renditions.add(new Listed(kbps, audioKbps, variant.size(), segments, own));
      }
    }
  }
}
