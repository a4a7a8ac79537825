package dev.streamfit.proxy.serve;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.AudioRendition;
import dev.streamfit.packaging.FileSegment;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.QualityForecast;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SegmentLimits;
import dev.streamfit.packaging.SegmentTranscoder;
import dev.streamfit.packaging.SegmentedFile;
import dev.streamfit.packaging.VariableRatePlanner;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.manifest.FileManifests;
import dev.streamfit.proxy.manifest.QualityReporter;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.SegmentSequence;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a plain file as HLS or DASH, whose playlists and segments lie "inside" its path. */
public final class FileSegmentJobs {
  private static final Pattern MANIFEST =
      Pattern.compile("(?i).+\\.(mp4|m4v|mov|mkv|webm|flv|avi)/(master\\.m3u8|manifest\\.mpd)");
  private static final Pattern SEGMENT = Pattern.compile(".*/(\\d{1,9})\\.(ts|m4s)");

  private final OriginFiles files;
  private final ProbeCache probeCache;
  private final SegmentService segments;
  private final FileManifests manifests;
  private final TranscodeEngine engine;
  private final ProxyMetrics metrics;
  private final QualityReporter qualityReporter;
  private final AutoRates auto;
  private final boolean switchResolution;

  FileSegmentJobs(
      OriginFiles files,
      ProbeCache findings,
      SegmentService workshop,
      QualityReporter grades,
      AutoRates auto,
      ProxyMetrics metrics,
      ProxyConfig config) {
    this.files = files;
    this.probeCache = findings;
    this.segments = workshop;
    engine = config.engine;
    manifests = new FileManifests(findings, engine, grades, config.ratesKbps);
    switchResolution = config.switchResolution;
    this.qualityReporter = grades;
    this.auto = auto;
    this.metrics = metrics;
  }

  static boolean isManifest(Request request) {
    return MANIFEST.matcher(request.path()).matches();
  }

  /** The target of another name inside the same file. */
  public static String sibling(Request request, String name) {
    return Urls.withParameters(filePath(request) + "/" + name, request.originQuery());
  }

  private static String filePath(Request request) {
    return request.path().substring(0, request.path().lastIndexOf('/'));
  }

  private OriginFiles.OriginFile open(RequestContext call) {
    return files.open(
        call.viewer(), Urls.withParameters(filePath(call.request()), call.request().originQuery()));
  }

  static SourceInfo outline(ProbeCache findings, RequestContext call, OriginFiles.OriginFile file) {
    // A download must not hold a worker.
    file.sizeBytes();
    SourceInfo outline =
        findings.get(SourceInfo.class, file.identity(), call, effort -> new SourceInfo(file));
    SegmentLimits.check(file.name(), outline.size(), outline.frameRate().value());
    return outline;
  }

  private SegmentedFile film(RequestContext call, OriginFiles.OriginFile file) {
    SourceInfo outline = outline(probeCache, call, file);
    return probeCache.get(
        SegmentedFile.class, file.identity(), call, effort -> new SegmentedFile(file, outline));
  }

  void serveManifest(RequestContext call) {
    if (!call.mayAdapt()) {
      throw new HttpFailure(403, "this proxy adapts only signed URLs");
    }
    OriginFiles.OriginFile file = open(call);
    if (call.request().extension().equals("mpd")) {
      manifests.serveMpd(call, file, film(call, file));
    } else {
      manifests.serveMaster(call, file, film(call, file));
    }
  }

  /** Answers a URL from one of those manifests. */
  void serve(RequestContext call, ResourceKind product) {
    Request request = call.request();
    Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
    OriginFiles.OriginFile file = open(call);
    SegmentedFile film = film(call, file);
    switch (product) {
      case PLAYLIST -> manifests.servePlaylist(call, file, film, rendition);
      case VIDEO_INIT ->
          call.sendGenerated(
              file.head(),
              MediaTypes.MP4,
              AdaptationHeader.of(rendition),
              SegmentedFile.videoInit(
                  rendition, request.get(ResourceKind.CONFIG, AvcConfig::parse)));
      case AUDIO_INIT ->
          call.sendGenerated(
              file.head(),
              MediaTypes.MP4,
              AdaptationHeader.audio(rendition.audioKbps()),
              sound(file, film, rendition).init());
      default -> {
        int segment = segment(request, film);
        Supplier<IntToDoubleFunction> curve =
            () -> {
              QualityForecast prospect =
                  qualityReporter.forecast(
                      call,
                      new SegmentSequence.OfFile(file, film, product == ResourceKind.TS),
                      segment);
              return kbps -> prospect.quality(rendition, kbps);
            };
        auto.serve(
            call,
            Times.seconds(film.presentation().durationUs(segment)),
            curve,
            rated -> segments.serve(rated, each -> order(each, product, rendition, file, film)));
      }
    }
  }

  private static int segment(Request request, SegmentedFile film) {
    Matcher name = SEGMENT.matcher(request.path());
    if (!name.matches() || Integer.parseInt(name.group(1)) >= film.segmentCount()) {
      throw new HttpFailure(404, request.name() + ": no such segment");
    }
    return Integer.parseInt(name.group(1));
  }

  private static AudioRendition sound(
      OriginFiles.OriginFile file, SegmentedFile film, Rendition rendition) {
    return film.audio(rendition.audioKbps())
        .orElseThrow(() -> new HttpFailure(404, file.name() + ": has no sound"));
  }

  private SegmentJob order(
      Request request,
      ResourceKind product,
      Rendition rendition,
      OriginFiles.OriginFile file,
      SegmentedFile film) {
    int segment = segment(request, film);
    FileSegment cut = new FileSegment(file, film, segment, product == ResourceKind.TS);
    boolean chosen = request.has(AutoRates.CHOSEN);
    boolean encodes =
        product != ResourceKind.AUDIO
            && (chosen
                ? !VariableRatePlanner.canPassThrough(cut, rendition, request.kbps())
                : rendition.treatment() != Rendition.Treatment.COPY);
    boolean freeSize = encodes && chosen && switchResolution && product == ResourceKind.TS;
    int kbps = encodes ? request.get(Request.KBPS, Request::parseKbps) : 0;
    String type = product == ResourceKind.TS ? MediaTypes.TS : MediaTypes.MP4;
    Function<JobControl, SegmentJob.Body> maker =
        effort -> {
          if (product == ResourceKind.AUDIO) {
            return SegmentJob.Body.of(
                sound(file, film, rendition).fragment(file, film, segment),
                type,
                AdaptationHeader.audio(rendition.audioKbps()));
          }
          if (!encodes) {
            return SegmentJob.Body.of(cut.copy(rendition), type, AdaptationHeader.of(rendition));
          }
          SegmentTranscoder.Transcoded recut =
              metrics.transcode(
                  request.name(),
                  kbps,
                  effort,
                  () ->
                      engine
                          .transcoder()
                          .transcode(
                              cut,
                              freeSize
                                  ? engine.variableRatePlanner().resized(cut, rendition, kbps)
                                  : rendition,
                              kbps,
                              effort));
          return SegmentJob.Body.of(
              recut.body().array(), type, AdaptationHeader.of(recut.choice(), kbps));
        };
    Request next =
        new Request(
            filePath(request) + "/" + (segment + 1) + "." + request.extension(),
            request.originQuery(),
            request.parameters());
    return new SegmentJob(
        Digests.ofParts(
            engine.version(), file.identity(), product, rendition, kbps, segment, freeSize),
        file.isStorable(),
        file.head(),
        maker,
        Optional.of(next));
  }
}
