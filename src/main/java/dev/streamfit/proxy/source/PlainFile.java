package dev.streamfit.proxy.source;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;

/**
 * A plain media file at an origin, cut into MPEG-TS or MP4 segments. Its manifests and segments are
 * addressed as if it were a folder, as in {@code /a.mp4/master.m3u8}.
 */
public record PlainFile(OriginFile origin, SegmentedFile segmented, boolean transportStream)
    implements SegmentSequence {
  /** Opens the file that the request's path lies inside. */
  public static PlainFile open(RequestContext context, boolean transportStream) {
    Request request = context.request();
    OriginFile file =
        context.openFile(Urls.withParameters(request.parentPath(), request.originQuery()));
    SourceInfo info = probe(context, file);
    SegmentedFile segmented =
        context.probe(
            SegmentedFile.class, file.identity(), control -> SegmentedFile.of(file, info));
    return new PlainFile(file, segmented, transportStream);
  }

  /** Reads a file's headers and index, and refuses a picture that is over the limits. */
  public static SourceInfo probe(RequestContext context, OriginFile file) {
    // This downloads the file if the origin has no Range, which must not hold a worker.
    file.sizeBytes();
    SourceInfo info =
        context.probe(SourceInfo.class, file.identity(), control -> SourceInfo.read(file));
    PictureLimits.PROXY.check(file.name(), info.size(), info.frameRate().value());
    return info;
  }

  @Override
  public String key() {
    return origin.identity() + transportStream;
  }

  @Override
  public int count() {
    return segmented.segmentCount();
  }

  @Override
  public FileSegment segment(int index) {
    return new FileSegment(origin, segmented, index, transportStream);
  }

  @Override
  public QualityForecast forecast(int index, Settings settings) {
    return QualityForecast.of(origin, segmented, index, transportStream, settings);
  }

  @Override
  public byte[] init(int index, Rendition rendition, CodecConfig config) {
    return transportStream ? new byte[0] : SegmentedFile.videoInit(rendition, config);
  }
}
