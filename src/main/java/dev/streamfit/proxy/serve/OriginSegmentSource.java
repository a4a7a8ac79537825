package dev.streamfit.proxy.serve;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.adapt.SegmentTranscoder;
import dev.streamfit.packaging.adapt.VariableRatePlanner;
import dev.streamfit.packaging.source.Mp4Segment;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.PlaylistPosition;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.request.PlaylistMemory;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.serve.SegmentJob.Body;
import dev.streamfit.proxy.source.FetchedPart;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One of an origin's segments: named by a URL from our manifests, or any MPEG-TS with a rate. */
final class OriginSegmentSource extends SegmentSource {
  private static final Logger LOG = LoggerFactory.getLogger(OriginSegmentSource.class);

  OriginSegmentSource(RequestContext context) {
    super(context);
  }

  private static SegmentSpec specOf(Request request) {
    return request.has(ResourceKind.RENDITION)
        ? SegmentSpec.read(request)
        : SegmentSpec.of(OriginPart.whole(request.originTarget()), null, null);
  }

  @Override
  double durationSeconds() {
    Request request = context.request();
    return request.has(AutoRates.SEGMENT_SECONDS)
        ? request.get(AutoRates.SEGMENT_SECONDS, Integer::parseInt)
        : Times.seconds(specOf(request).durationUs());
  }

  @Override
  IntToDoubleFunction qualityCurve() {
    Parts parts = new Parts(context.request());
    long durationUs = parts.spec.durationUs();
    Settings settings = context.engine().settings();
    QualityForecast forecast =
        context.probe(
            QualityForecast.class,
            parts.media.digest() + durationUs,
            control -> QualityForecast.of(parts.media.openAlone(parts.init, durationUs), settings));
    Rendition rendition = parts.rendition;
    return kbps ->
        rendition == null
            ? forecast.quality(Optional.empty(), kbps)
            : forecast.quality(rendition, kbps);
  }

  @Override
  SegmentJob fetch(Request request) {
    int kbps = request.get(Request.KBPS, Request::parseKbps);
    Parts parts = new Parts(request);
    SegmentSpec spec = parts.spec;
    // At a fixed rate, only a segment that belongs to no rendition may choose its size.
    boolean resize =
        request.has(AutoRates.CHOSEN)
            ? mayResize(request, spec.init() == null)
            : parts.rendition == null;
    List<FetchedPart> previous = FetchedPart.fetchPrevious(context, spec);
    String key =
        Digests.ofParts(
            context.engine().version(),
            kbps,
            String.valueOf(parts.rendition),
            parts.media.digest(),
            parts.init == null ? "" : parts.init.digest(),
            previous.stream().map(FetchedPart::digest).toList(),
            spec.number(),
            spec.durationUs(),
            spec.last(),
            resize);
    FetchedResource origin = parts.media.resource();
    Function<JobControl, Body> maker = control -> parts.make(previous, resize, kbps, control);
    return new SegmentJob(key, origin.freshness().storable(), origin, next(request, spec), maker);
  }

  /** The request that follows, at the same rate. */
  private Optional<Request> next(Request request, SegmentSpec spec) {
    if (spec.index() != null) {
      return Optional.of(request.with(Request.INDEX_NUMBER, spec.number() + 1));
    }
    PlaylistMemory playlists = context.node().playlists;
    if (!request.has(AutoRates.CHOSEN)) {
      return playlists.successor(request);
    }
    return playlists
        .successor(request.without(AutoRates.CHOSEN).with(Request.KBPS, Request.AUTO))
        .map(next -> next.with(Request.KBPS, request.kbps()).with(AutoRates.CHOSEN, 1));
  }

  /** A fetched segment and its init segment. */
  private final class Parts {
    private final @Nullable Rendition rendition;
    private final SegmentSpec spec;
    private final FetchedPart media;
    private final @Nullable FetchedPart init;

    Parts(Request request) {
      rendition = request.find(ResourceKind.RENDITION, Rendition::parse).orElse(null);
      spec = specOf(request);
      media = FetchedPart.fetch(context, locate(request.name(), spec));
      init = spec.init() == null ? null : FetchedPart.fetch(context, spec.init());
    }

    Body make(List<FetchedPart> previous, boolean resize, int kbps, JobControl control) {
      boolean standalone = rendition == null;
      boolean dependent =
          rendition != null && rendition.treatment() == Rendition.Treatment.ENCODE_DEPENDENT;
      OriginSegment segment = null;
      try {
        List<byte[]> before = previous.stream().map(FetchedPart::decrypted).toList();
        boolean last = spec.last() || standalone;
        PlaylistPosition position =
            new PlaylistPosition(spec.number(), spec.durationUs(), before, last, dependent);
        segment = media.open(init, position);
        if (!standalone || !segment.isTooLong()) {
          return copyOrTranscode(segment, dependent, resize, kbps, control);
        }
      } catch (StreamfitException e) {
        // Only a segment that has been opened, or that a rendition lists, has a fallback.
        boolean hasFallback = !standalone || (segment != null && e.kind() == Kind.UNSUPPORTED);
        if (!hasFallback || e.kind() == Kind.CANCELLED || e.kind() == Kind.USAGE) {
          throw e;
        }
        LOG.info("{}", e.getMessage());
        return copy(segment, CannotAdapt.from(e).header())
            .orElseThrow(() -> new HttpFailure(502, e.getMessage()))
            .asFallback();
      }
      throw Failures.unsupported(media.name(), "is too long for a segment");
    }

    private Body copyOrTranscode(
        OriginSegment segment, boolean dependent, boolean resize, int kbps, JobControl control) {
      boolean fits =
          rendition == null
              ? segment.sourceKbps() <= kbps
              : VariableRatePlanner.canPassThrough(segment, rendition, kbps);
      String header = AdaptationHeader.passThrough(PassThroughReason.FITS);
      Optional<Body> copy = fits ? copy(segment, header) : Optional.empty();
      if (copy.isPresent()) {
        return copy.get();
      }
      if (!dependent && !segment.isIndependent()) {
        throw Failures.unsupported(media.name(), "does not start with a key frame");
      }
      SegmentTranscoder.Transcoded done =
          transcode(media.name(), segment, rendition, resize, kbps, control);
      byte[] bytes = media.encrypt(done.body().array());
      return Body.of(bytes, segment.isFragmented(), AdaptationHeader.of(done.choice(), kbps));
    }

    /** The origin's own video, if that can follow the rendition's init segment. */
    private Optional<Body> copy(@Nullable OriginSegment segment, String adaptation) {
      if (init == null) {
        return Optional.of(Body.of(media.resource().bytes(), false, adaptation));
      }
      return segment instanceof Mp4Segment fragment && rendition != null
          ? fragment.repack(rendition).map(bytes -> Body.of(media.encrypt(bytes), true, adaptation))
          : Optional.empty();
    }
  }

  /** Looks a segment up in its file's index, if the URL gives only its number. */
  private OriginPart locate(String name, SegmentSpec spec) {
    ByteRange index = spec.index();
    if (index == null) {
      return spec.media();
    }
    String target = spec.media().target();
    Supplier<byte[]> init =
        () ->
            spec.init() == null ? new byte[0] : FetchedPart.fetch(context, spec.init()).decrypted();
    List<SegmentIndex.Entry> entries =
        SegmentIndex.parse(name, context.fetch(target, index).bytes(), index.offset(), init)
            .entries();
    if (spec.number() < 1 || spec.number() > entries.size()) {
      throw new HttpFailure(404, name + ": has no segment " + spec.number());
    }
    return new OriginPart(target, entries.get((int) spec.number() - 1).range(), "", "");
  }
}
