package dev.streamfit.proxy.serve;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Mp4Segment;
import dev.streamfit.packaging.OriginSegment;
import dev.streamfit.packaging.PlaylistPosition;
import dev.streamfit.packaging.QualityForecast;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SegmentTranscoder;
import dev.streamfit.packaging.VariableRatePlanner;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.UrlSigner;
import dev.streamfit.proxy.source.FetchedPart;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adapts an origin's segments and init segments. */
public final class OriginSegmentJobs {
  private static final Logger LOG = LoggerFactory.getLogger(OriginSegmentJobs.class);
  private static final Set<Kind> NOT_THE_SEGMENTS_FAULT = Set.of(Kind.CANCELLED, Kind.USAGE);
  private static final long MEMORY_CHARS = 8_000_000;

  private final Fetcher fetcher;
  private final TranscodeEngine engine;
  private final ProxyMetrics metrics;
  private final ProbeCache probeCache;
  private final boolean switchResolution;

  /**
   * Which segment follows which, as the manifests that went out said. It only serves to work ahead.
   */
  private final Cache<String, String> successors =
      Caffeine.newBuilder()
          .maximumWeight(MEMORY_CHARS)
          .weigher((String key, String next) -> key.length() + next.length())
          .executor(Runnable::run)
          .build();

  /** A transport stream turned out to be a whole film. */
  static final class NotASegment extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  OriginSegmentJobs(
      Fetcher fetcher,
      ProbeCache findings,
      TranscodeEngine engine,
      ProxyMetrics metrics,
      boolean switchResolution) {
    this.probeCache = findings;
    this.switchResolution = switchResolution;
    this.fetcher = fetcher;
    this.engine = engine;
    this.metrics = metrics;
  }

  /** Notes segments, given as unsigned links, in the order of play. */
  public void noteOrder(List<String> links) {
    for (int at = 0; at + 1 < links.size(); at++) {
      successors.put(links.get(at), links.get(at + 1));
    }
  }

  void serveInit(RequestContext call) {
    Request request = call.request();
    Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
    AvcConfig config = request.get(ResourceKind.CONFIG, AvcConfig::parse);
    FetchedPart init = FetchedPart.fetch(fetcher, call.viewer(), SegmentSpec.read(request).media());
    byte[] body = init.encrypt(init.initFor(rendition, config));
    call.sendGenerated(init.resource(), MediaTypes.MP4, AdaptationHeader.of(rendition), body);
  }

  /** A segment's duration as its URL tells it, or 0. */
  static double seconds(Request request) {
    return request.has(AutoRates.SEGMENT_SECONDS)
        ? request.get(AutoRates.SEGMENT_SECONDS, Integer::parseInt)
        : Times.seconds(orderOf(request).durationUs());
  }

  /** A segment's predicted quality for any rate. */
  IntToDoubleFunction curve(RequestContext call) {
    Rendition rendition = renditionOf(call.request());
    SegmentSpec order = orderOf(call.request());
    FetchedPart media =
        FetchedPart.fetch(fetcher, call.viewer(), partOf(call.viewer(), call.request(), order));
    FetchedPart init =
        order.init() == null ? null : FetchedPart.fetch(fetcher, call.viewer(), order.init());
    QualityForecast prospect =
        probeCache.get(
            QualityForecast.class,
            media.digest() + order.durationUs(),
            call,
            effort ->
                QualityForecast.of(
                    media.open(init, PlaylistPosition.alone(order.durationUs())),
                    engine.settings()));
    return kbps ->
        rendition == null
            ? prospect.quality(Optional.empty(), kbps)
            : prospect.quality(rendition, kbps);
  }

  private static @Nullable Rendition renditionOf(Request request) {
    return request.has(ResourceKind.RENDITION)
        ? request.get(ResourceKind.RENDITION, Rendition::parse)
        : null;
  }

  private static SegmentSpec orderOf(Request request) {
    return request.has(ResourceKind.RENDITION)
        ? SegmentSpec.read(request)
        : SegmentSpec.of(OriginPart.whole(request.originTarget()), null, null);
  }

  /** The request that follows, at the same rate. */
  private Optional<Request> next(Request request, SegmentSpec order) {
    if (order.index() != null) {
      return Optional.of(request.with(SegmentSpec.INDEX_NUMBER, order.number() + 1));
    }
    boolean chosen = request.has(AutoRates.CHOSEN);
    Request listed =
        chosen ? request.without(AutoRates.CHOSEN).with(Request.KBPS, Request.AUTO) : request;
    return Optional.ofNullable(successors.getIfPresent(UrlSigner.unsigned(listed)))
        .map(Request::parse)
        .map(
            next ->
                chosen ? next.with(Request.KBPS, request.kbps()).with(AutoRates.CHOSEN, 1) : next);
  }

  private OriginPart partOf(Viewer viewer, Request request, SegmentSpec order) {
    OriginPart part = order.media();
    if (order.index() != null) {
      List<SegmentIndex.Entry> entries =
          SegmentIndex.parse(
                  request.name(),
                  fetcher.fetch(viewer, part.target(), order.index()).bytes(),
                  order.index().offset(),
                  () ->
                      order.init() == null
                          ? new byte[0]
                          : FetchedPart.fetch(fetcher, viewer, order.init()).decrypted())
              .entries();
      if (order.number() < 1 || order.number() > entries.size()) {
        throw new HttpFailure(404, request.name() + ": has no segment " + order.number());
      }
      part = new OriginPart(part.target(), entries.get((int) order.number() - 1).range(), "", "");
    }
    return part;
  }

  /** The work for a URL that a manifest of ours gave, or for any TS segment with a rate. */
  SegmentJob order(Viewer viewer, Request request) {
    int kbps = request.get(Request.KBPS, Request::parseKbps);
    Rendition rendition = renditionOf(request);
    SegmentSpec order = orderOf(request);
    // A lone segment is free to choose its size, and one of a rendition is not. Under kbps=auto the
    // operator decides.
    boolean free =
        request.has(AutoRates.CHOSEN)
            ? switchResolution && order.init() == null
            : rendition == null;
    FetchedPart media = FetchedPart.fetch(fetcher, viewer, partOf(viewer, request, order));
    FetchedPart init =
        order.init() == null ? null : FetchedPart.fetch(fetcher, viewer, order.init());
    List<FetchedPart> previous =
        order.previous().stream().flatMap(each -> fetchIfThere(viewer, each).stream()).toList();
    String key =
        Digests.ofParts(
            engine.version(),
            kbps,
            String.valueOf(rendition),
            media.digest(),
            init == null ? "" : init.digest(),
            previous.stream().map(FetchedPart::digest).toList(),
            order.number(),
            order.durationUs(),
            order.last(),
            free);
    Job job = new Job(media, init, previous, order, rendition, kbps, free);
    return new SegmentJob(
        key,
        media.resource().freshness().storable(),
        media.resource(),
        effort -> make(job, effort),
        next(request, order));
  }

  private record Job(
      FetchedPart media,
      @Nullable FetchedPart init,
      List<FetchedPart> previous,
      SegmentSpec order,
      @Nullable Rendition rendition,
      int kbps,
      boolean freeSize) {}

  /**
   * A live origin may have dropped the segment before. That costs the first moments of this one.
   */
  private Optional<FetchedPart> fetchIfThere(Viewer viewer, OriginPart part) {
    try {
      return Optional.of(FetchedPart.fetch(fetcher, viewer, part));
    } catch (HttpFailure e) {
      return Optional.empty();
    }
  }

  private SegmentJob.Body make(Job job, JobControl effort) {
    FetchedPart media = job.media();
    Rendition rendition = job.rendition();
    OriginSegment cut = null;
    try {
      List<byte[]> previous = job.previous().stream().map(FetchedPart::decrypted).toList();
      boolean chained = rendition != null && rendition.treatment() == Rendition.Treatment.CHAIN;
      cut =
          media.open(
              job.init(),
              new PlaylistPosition(
                  job.order().number(),
                  job.order().durationUs(),
                  previous,
                  job.order().last() || rendition == null,
                  chained));
      if (rendition == null && cut.isTooLong()) {
        throw new NotASegment();
      }
      Optional<SegmentJob.Body> unchanged = ifItFits(job, cut);
      if (unchanged.isPresent()) {
        return unchanged.get();
      }
      if (!chained && !cut.isIndependent()) {
        throw new StreamfitException(
            Kind.UNSUPPORTED, media.name() + ": does not start with a key frame");
      }
      OriginSegment opened = cut;
      SegmentTranscoder.Transcoded recut =
          metrics.transcode(
              media.name(),
              job.kbps(),
              effort,
              () -> engine.transcoder().transcode(opened, sized(job, opened), job.kbps(), effort));
      return SegmentJob.Body.of(
          media.encrypt(recut.body().array()),
          cut.isFragmented() ? MediaTypes.MP4 : MediaTypes.TS,
          AdaptationHeader.of(recut.choice(), job.kbps()));
    } catch (StreamfitException e) {
      if (NOT_THE_SEGMENTS_FAULT.contains(e.kind())
          || (rendition == null && (cut == null || e.kind() != Kind.UNSUPPORTED))) {
        throw e;
      }
      LOG.info("{}", e.getMessage());
      return standIn(job, cut, e);
    }
  }

  private static Optional<SegmentJob.Body> ifItFits(Job job, OriginSegment cut) {
    Rendition rendition = job.rendition();
    if (rendition == null
        ? cut.sourceKbps() > job.kbps()
        : !VariableRatePlanner.canPassThrough(cut, rendition, job.kbps())) {
      return Optional.empty();
    }
    String header = new CannotAdapt(PassThroughReason.FITS).header();
    if (cut instanceof Mp4Segment fragment && rendition != null) {
      return fragment
          .repack(rendition)
          .map(body -> SegmentJob.Body.of(job.media().encrypt(body), MediaTypes.MP4, header));
    }
    return Optional.of(SegmentJob.Body.of(job.media().resource().bytes(), MediaTypes.TS, header));
  }

  private @Nullable Rendition sized(Job job, OriginSegment cut) {
    Rendition rendition = job.rendition();
    if (rendition == null) {
      return job.freeSize() ? null : VariableRatePlanner.loneRendition(cut, job.kbps());
    }
    return job.freeSize()
        ? engine.variableRatePlanner().resized(cut, rendition, job.kbps())
        : rendition;
  }

  /** The origin's video in place of ours, where that can follow the rendition's init segment. */
  private static SegmentJob.Body standIn(
      Job job, @Nullable OriginSegment cut, StreamfitException failure) {
    String header = CannotAdapt.from(failure).header();
    if (job.init() == null) {
      return new SegmentJob.Body(
          ByteBuffer.wrap(job.media().resource().bytes()), MediaTypes.TS, header, false);
    }
    if (cut instanceof Mp4Segment fragment && job.rendition() != null) {
      byte[] repacked =
          fragment
              .repack(job.rendition())
              .orElseThrow(() -> new HttpFailure(502, failure.getMessage()));
      return new SegmentJob.Body(
          ByteBuffer.wrap(job.media().encrypt(repacked)), MediaTypes.MP4, header, false);
    }
    throw new HttpFailure(502, failure.getMessage());
  }
}
