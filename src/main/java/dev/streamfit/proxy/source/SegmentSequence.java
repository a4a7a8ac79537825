package dev.streamfit.proxy.source;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.packaging.FileSegment;
import dev.streamfit.packaging.OriginSegment;
import dev.streamfit.packaging.PlaylistPosition;
import dev.streamfit.packaging.QualityForecast;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SegmentedFile;
import dev.streamfit.packaging.SourceSegment;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The segments of one source, by their place in it. */
public interface SegmentSequence {
  /** Equal for equal segments. */
  String key();

  int count();

  SourceSegment segment(int segment);

  QualityForecast forecast(int segment, Settings settings);

  /** What has to precede a segment that is made from one of these; empty for MPEG-TS. */
  byte[] init(int segment, Rendition rendition, AvcConfig config);

  /** A plain file, in MPEG-TS or in MP4. */
  record OfFile(OriginFiles.OriginFile file, SegmentedFile segmented, boolean transportStream)
      implements SegmentSequence {
    @Override
    public String key() {
      return file.identity() + transportStream;
    }

    @Override
    public int count() {
      return segmented.segmentCount();
    }

    @Override
    public SourceSegment segment(int segment) {
      return new FileSegment(file, segmented, segment, transportStream);
    }

    @Override
    public QualityForecast forecast(int segment, Settings settings) {
      return QualityForecast.of(file, segmented, segment, transportStream, settings);
    }

    @Override
    public byte[] init(int segment, Rendition rendition, AvcConfig config) {
      return transportStream ? new byte[0] : SegmentedFile.videoInit(rendition, config);
    }
  }

  /** An origin's segments, each fetched when it is needed. */
  record OfOrigin(
      String key, List<ManifestSegment> segments, Function<MediaResource, FetchedPart> load)
      implements SegmentSequence {
    @Override
    public int count() {
      return segments.size();
    }

    /** A gap has no quality of its own, so its neighbour's stands for it. */
    private ManifestSegment nearestPresent(int segment) {
      return IntStream.range(0, 2 * segments.size())
          .map(step -> segment + (step % 2 == 0 ? -step / 2 : (step + 1) / 2))
          .filter(at -> at >= 0 && at < segments.size() && !segments.get(at).gap())
          .mapToObj(segments::get)
          .findFirst()
          .orElseThrow();
    }

    @Override
    public OriginSegment segment(int segment) {
      ManifestSegment listed = nearestPresent(segment);
      return load.apply(listed.media())
          .open(
              listed.init() == null ? null : load.apply(listed.init()),
              PlaylistPosition.alone(listed.durationUs()));
    }

    @Override
    public QualityForecast forecast(int segment, Settings settings) {
      return QualityForecast.of(segment(segment), settings);
    }

    @Override
    public byte[] init(int segment, Rendition rendition, AvcConfig config) {
      MediaResource listed = nearestPresent(segment).init();
      if (listed == null) {
        return new byte[0];
      }
      return load.apply(listed).initFor(rendition, config);
    }
  }
}
