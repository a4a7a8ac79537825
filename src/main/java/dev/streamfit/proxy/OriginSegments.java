package dev.streamfit.proxy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.SegmentIndex;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.segment.AvcConfig;
import dev.streamfit.proxy.segment.Effort;
import dev.streamfit.proxy.segment.Follow;
import dev.streamfit.proxy.segment.Mp4Cut;
import dev.streamfit.proxy.segment.OriginCut;
import dev.streamfit.proxy.segment.Place;
import dev.streamfit.proxy.segment.Prospect;
import dev.streamfit.proxy.segment.Recutter;
import dev.streamfit.proxy.segment.Rendition;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adapts an origin's segments and init segments. */
final class OriginSegments {
  private static final Logger LOG = LoggerFactory.getLogger(OriginSegments.class);
  private static final Set<Kind> NOT_THE_SEGMENTS_FAULT = Set.of(Kind.CANCELLED, Kind.USAGE);
  private static final long MEMORY_CHARS = 8_000_000;

  private final Fetcher fetcher;
  private final Engine engine;
  private final Metrics metrics;
  private final Findings findings;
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

  OriginSegments(
      Fetcher fetcher,
      Findings findings,
      Engine engine,
      Metrics metrics,
      boolean switchResolution) {
    this.findings = findings;
    this.switchResolution = switchResolution;
    this.fetcher = fetcher;
    this.engine = engine;
    this.metrics = metrics;
  }

  /** Notes segments, given as unsigned links, in the order of play. */
  void noteOrder(List<String> links) {
    for (int at = 0; at + 1 < links.size(); at++) {
      successors.put(links.get(at), links.get(at + 1));
    }
  }

  void serveInit(Call call) {
    Request request = call.request();
    Rendition rendition = request.get(Product.RENDITION, Rendition::parse);
    AvcConfig config = request.get(Product.CONFIG, AvcConfig::parse);
    Loaded init = Loaded.fetch(fetcher, call.viewer(), SegmentOrder.read(request).media());
    byte[] body = init.likewiseEncrypted(init.initFor(rendition, config));
    call.answer(init.stored(), MediaTypes.MP4, Adaptation.of(rendition), body);
  }

  /** A segment's duration as its URL tells it, or 0. */
  static double seconds(Request request) {
    return request.has(AutoRates.SPAN)
        ? request.get(AutoRates.SPAN, Integer::parseInt)
        : Times.seconds(orderOf(request).durationUs());
  }

  /** A segment's predicted quality for any rate. */
  IntToDoubleFunction curve(Call call) {
    Rendition rendition = renditionOf(call.request());
    SegmentOrder order = orderOf(call.request());
    Loaded media =
        Loaded.fetch(fetcher, call.viewer(), partOf(call.viewer(), call.request(), order));
    Loaded init = order.init() == null ? null : Loaded.fetch(fetcher, call.viewer(), order.init());
    Prospect prospect =
        findings.get(
            Prospect.class,
            media.digest() + order.durationUs(),
            call,
            effort ->
                Prospect.of(media.open(init, Place.alone(order.durationUs())), engine.settings()));
    return kbps ->
        rendition == null
            ? prospect.quality(Optional.empty(), kbps)
            : prospect.quality(rendition, kbps);
  }

  private static @Nullable Rendition renditionOf(Request request) {
    return request.has(Product.RENDITION) ? request.get(Product.RENDITION, Rendition::parse) : null;
  }

  private static SegmentOrder orderOf(Request request) {
    return request.has(Product.RENDITION)
        ? SegmentOrder.read(request)
        : SegmentOrder.of(Part.whole(request.originTarget()), null, null);
  }

  /** The request that follows, at the same rate. */
  private Optional<Request> next(Request request, SegmentOrder order) {
    if (order.index() != null) {
      return Optional.of(request.with(SegmentOrder.INDEX_NUMBER, order.number() + 1));
    }
    boolean chosen = request.has(AutoRates.CHOSEN);
    Request listed =
        chosen ? request.without(AutoRates.CHOSEN).with(Request.KBPS, Request.AUTO) : request;
    return Optional.ofNullable(successors.getIfPresent(Signer.unsigned(listed)))
        .map(Request::parse)
        .map(
            next ->
                chosen ? next.with(Request.KBPS, request.kbps()).with(AutoRates.CHOSEN, 1) : next);
  }

  private Part partOf(Viewer viewer, Request request, SegmentOrder order) {
    Part part = order.media();
    if (order.index() != null) {
      List<SegmentIndex.Entry> entries =
          SegmentIndex.parse(
                  request.name(),
                  fetcher.fetch(viewer, part.target(), order.index()).bytes(),
                  order.index().offset(),
                  () ->
                      order.init() == null
                          ? new byte[0]
                          : Loaded.fetch(fetcher, viewer, order.init()).clear())
              .entries();
      if (order.number() < 1 || order.number() > entries.size()) {
        throw new HttpFailure(404, request.name() + ": has no segment " + order.number());
      }
      part = new Part(part.target(), entries.get((int) order.number() - 1).range(), "", "");
    }
    return part;
  }

  /** The work for a URL that a manifest of ours gave, or for any TS segment with a rate. */
  Work order(Viewer viewer, Request request) {
    int kbps = request.get(Request.KBPS, Request::parseKbps);
    Rendition rendition = renditionOf(request);
    SegmentOrder order = orderOf(request);
    // A lone segment is free to choose its size, and one of a rendition is not. Under kbps=auto the
    // operator decides.
    boolean free =
        request.has(AutoRates.CHOSEN)
            ? switchResolution && order.init() == null
            : rendition == null;
    Loaded media = Loaded.fetch(fetcher, viewer, partOf(viewer, request, order));
    Loaded init = order.init() == null ? null : Loaded.fetch(fetcher, viewer, order.init());
    List<Loaded> previous =
        order.previous().stream().flatMap(each -> fetchIfThere(viewer, each).stream()).toList();
    String key =
        Digests.ofParts(
            engine.version(),
            kbps,
            String.valueOf(rendition),
            media.digest(),
            init == null ? "" : init.digest(),
            previous.stream().map(Loaded::digest).toList(),
            order.number(),
            order.durationUs(),
            order.last(),
            free);
    Job job = new Job(media, init, previous, order, rendition, kbps, free);
    return new Work(
        key,
        media.stored().freshness().storable(),
        media.stored(),
        effort -> make(job, effort),
        next(request, order));
  }

  private record Job(
      Loaded media,
      @Nullable Loaded init,
      List<Loaded> previous,
      SegmentOrder order,
      @Nullable Rendition rendition,
      int kbps,
      boolean freeSize) {}

  /**
   * A live origin may have dropped the segment before. That costs the first moments of this one.
   */
  private Optional<Loaded> fetchIfThere(Viewer viewer, Part part) {
    try {
      return Optional.of(Loaded.fetch(fetcher, viewer, part));
    } catch (HttpFailure e) {
      return Optional.empty();
    }
  }

  private Work.Made make(Job job, Effort effort) {
    Loaded media = job.media();
    Rendition rendition = job.rendition();
    OriginCut cut = null;
    try {
      List<byte[]> previous = job.previous().stream().map(Loaded::clear).toList();
      boolean chained = rendition != null && rendition.treatment() == Rendition.Treatment.CHAIN;
      cut =
          media.open(
              job.init(),
              new Place(
                  job.order().number(),
                  job.order().durationUs(),
                  previous,
                  job.order().last() || rendition == null,
                  chained));
      if (rendition == null && cut.isFilm()) {
        throw new NotASegment();
      }
      Optional<Work.Made> unchanged = ifItFits(job, cut);
      if (unchanged.isPresent()) {
        return unchanged.get();
      }
      if (!chained && !cut.standsAlone()) {
        throw new StreamfitException(
            Kind.UNSUPPORTED, media.name() + ": does not start with a key frame");
      }
      OriginCut opened = cut;
      Recutter.Recut recut =
          metrics.transcode(
              media.name(),
              job.kbps(),
              effort,
              () -> engine.recutter().recut(opened, sized(job, opened), job.kbps(), effort));
      return Work.Made.of(
          media.likewiseEncrypted(recut.body().array()),
          cut.isFragmented() ? MediaTypes.MP4 : MediaTypes.TS,
          Adaptation.of(recut.choice(), job.kbps()));
    } catch (StreamfitException e) {
      if (NOT_THE_SEGMENTS_FAULT.contains(e.kind())
          || (rendition == null && (cut == null || e.kind() != Kind.UNSUPPORTED))) {
        throw e;
      }
      LOG.info("{}", e.getMessage());
      return standIn(job, cut, e);
    }
  }

  private static Optional<Work.Made> ifItFits(Job job, OriginCut cut) {
    Rendition rendition = job.rendition();
    if (rendition == null
        ? cut.sourceKbps() > job.kbps()
        : !Follow.leaves(cut, rendition, job.kbps())) {
      return Optional.empty();
    }
    String header = new PassInstead(Obstacle.FITS).header();
    if (cut instanceof Mp4Cut fragment && rendition != null) {
      return fragment
          .repack(rendition)
          .map(body -> Work.Made.of(job.media().likewiseEncrypted(body), MediaTypes.MP4, header));
    }
    return Optional.of(Work.Made.of(job.media().stored().bytes(), MediaTypes.TS, header));
  }

  private @Nullable Rendition sized(Job job, OriginCut cut) {
    Rendition rendition = job.rendition();
    if (rendition == null) {
      return job.freeSize() ? null : Follow.alone(cut, job.kbps());
    }
    return job.freeSize() ? engine.follow().resized(cut, rendition, job.kbps()) : rendition;
  }

  /** The origin's video in place of ours, where that can follow the rendition's init segment. */
  private static Work.Made standIn(Job job, @Nullable OriginCut cut, StreamfitException failure) {
    String header = PassInstead.because(failure).header();
    if (job.init() == null) {
      return new Work.Made(
          ByteBuffer.wrap(job.media().stored().bytes()), MediaTypes.TS, header, false);
    }
    if (cut instanceof Mp4Cut fragment && job.rendition() != null) {
      byte[] repacked =
          fragment
              .repack(job.rendition())
              .orElseThrow(() -> new HttpFailure(502, failure.getMessage()));
      return new Work.Made(
          ByteBuffer.wrap(job.media().likewiseEncrypted(repacked)), MediaTypes.MP4, header, false);
    }
    throw new HttpFailure(502, failure.getMessage());
  }
}
