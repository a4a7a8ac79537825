package dev.streamfit.proxy.source;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Urls;
import dev.streamfit.media.read.SeekableFile;
import dev.streamfit.media.read.SubtitleOverlay;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.packaging.source.SegmentTable;
import dev.streamfit.packaging.source.Segmentation;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.qoe.Content;
import dev.streamfit.transcode.probe.FileSurvey;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * A plain media file at an origin, cut into segments. Its manifests and segments are addressed as
 * if it were a folder, as in {@code /a.mp4/master.m3u8}.
 *
 * @param source the origin's bytes, for reading windows of them
 */
public record PlainFile(
    OriginFile origin, SeekableFile source, SegmentedFile segmented, FileSegment.Format format)
    implements SegmentSequence {
  /** Names a {@link Segmentation}. */
  private static final String CUT = "sf_cut";

  /** The index of a track of picture subtitles to draw into the picture. */
  public static final String BURN = "sf_burn";

  /** The index of an audio track. Without it, the main one is meant. */
  public static final String TRACK = "sf_track";

  /** Opens the file that the request's path lies inside. */
  public static PlainFile open(RequestContext context, boolean transportStream) {
    Request request = context.request();
    Segmentation segmentation =
        request.find(CUT, Segmentation::parse).orElse(Segmentation.VERSION_1);
    OriginFile file =
        context.openFile(Urls.withParameters(request.parentPath(), request.originQuery()));
    // This downloads the file if the origin has no Range, which must not hold a worker.
    file.sizeBytes();
    SeekableFile source = new SeekableFile(file, file.identity(), context.node().idleReaders);
    SegmentedFile segmented =
        context.probe(
            file,
            SegmentedFile.class,
            "",
            control ->
                SegmentedFile.of(file.name(), FileSurvey.of(source.until(control.cancelled()))));
    int burnt = request.find(BURN, Integer::parseInt).orElse(-1);
    if (request.has(BURN)
        && pictureSubtitles(segmented).stream().noneMatch(each -> each.track().index() == burnt)) {
      throw new HttpFailure(400, file.name() + ": track " + burnt + " is not picture subtitles");
    }
    return new PlainFile(
        file,
        source.with(segmented.seekIndex()),
        segmented,
        new FileSegment.Format(segmentation, transportStream, burnt));
  }

  /** The tracks that can only be drawn into the picture. */
  public static List<SourceInfo.Listed> pictureSubtitles(SegmentedFile file) {
    return file.info().tracks().stream()
        .filter(each -> SubtitleOverlay.accepts(each.track()))
        .toList();
  }

  /** Reads a file's header, and refuses a picture that is over the limits. */
  public static SourceInfo probe(RequestContext context, OriginFile file) {
    file.sizeBytes();
    SourceInfo info =
        context.probe(SourceInfo.class, file.identity(), control -> SourceInfo.read(file));
    PictureLimits.PROXY.check(file.name(), info.size(), info.frameRate().value());
    return info;
  }

  public PlainFile cutInto(Segmentation segmentation) {
    return new PlainFile(
        origin,
        source,
        segmented,
        new FileSegment.Format(segmentation, format.transportStream(), format.burntSubtitles()));
  }

  /** Adds to a link's parameters how the file is cut, and returns them. */
  public Map<String, String> addCutTo(Map<String, String> parameters) {
    if (format.segmentation() != Segmentation.VERSION_1) {
      parameters.put(CUT, format.segmentation().token);
    }
    return parameters;
  }

  /** The same for a link to its video, which also says what is drawn into that. */
  public Map<String, String> addFormatTo(Map<String, String> parameters) {
    if (format.burntSubtitles() >= 0) {
      parameters.put(BURN, Integer.toString(format.burntSubtitles()));
    }
    return addCutTo(parameters);
  }

  public boolean transportStream() {
    return format.transportStream();
  }

  public SegmentTable table() {
    return segmented.table(format.segmentation());
  }

  /** The audio track that a request names, as its rendition has it. */
  public AudioRendition audio(Request request, Rendition rendition) {
    Optional<Integer> index = request.find(TRACK, Integer::parseInt);
    return segmented.info().audioTracks().stream()
        .filter(track -> index.isEmpty() || track.index() == index.get())
        .findFirst()
        .map(track -> segmented.audio(track, rendition.audioKbps()))
        .orElseThrow(
            () ->
                new HttpFailure(
                    404,
                    origin.name()
                        + (index.isEmpty() ? ": has no sound" : ": has no such sound track")));
  }

  /** A few frames' worth of measurements, from which every rendition is planned. */
  public Probe content(RequestContext context) {
    return context.probe(
        origin, Probe.class, "", control -> context.engine().planner().probe(source, segmented));
  }

  @Override
  public String key() {
    return origin.identity() + format;
  }

  @Override
  public int count() {
    return table().count();
  }

  @Override
  public FileSegment segment(int index) {
    return new FileSegment(source, segmented, format, index);
  }

  /** The same, for a job that may be given up. */
  public FileSegment segment(int index, JobControl control) {
    return new FileSegment(source.until(control.cancelled()), segmented, format, index);
  }

  @Override
  public QualityForecast forecast(RequestContext context, int index) {
    Settings settings = context.engine().settings();
    Content content =
        context.probe(
            origin,
            Content.class,
            format.segmentation() + " " + index,
            control -> QualityForecast.measure(segment(index), settings));
    return QualityForecast.of(segmented, segment(index), transportStream(), content, settings);
  }

  /**
   * Forecasts that decode nothing: each segment is the file's content, made dearer or cheaper by
   * what the index says of it.
   */
  public IntFunction<QualityForecast> estimates(RequestContext context) {
    Content content = content(context).samples().content();
    return index -> {
      FileSegment segment = segment(index);
      return QualityForecast.of(
          segmented,
          segment,
          transportStream(),
          content.costing(segment.relativeCost()),
          context.engine().settings());
    };
  }

  @Override
  public byte[] init(int index, Rendition rendition, CodecConfig config) {
    return transportStream() ? new byte[0] : SegmentedFile.videoInit(rendition, config);
  }
}
