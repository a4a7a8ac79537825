package dev.streamfit.proxy.source;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.OriginSegment;
import dev.streamfit.packaging.PlaylistPosition;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.RenditionPlanner;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks at a few segments of an origin's rendition, to plan ours. */
public final class RenditionSampler {
  private static final int SAMPLES = 3;

  /** Where else to look for a sample that the origin has lost, in segments from the wanted one. */
  private static final int[] FALLBACK_STEPS = {0, -1, 1, -3, 3};

  private static final int REMEMBERED_LIVE_URLS = 50_000;

  private final Origins origins;
  private final Fetcher fetcher;
  private final ProbeCache probeCache;
  private final TranscodeEngine engine;
  private final Cache<String, String> liveFormats =
      Caffeine.newBuilder().maximumSize(REMEMBERED_LIVE_URLS).executor(Runnable::run).build();

  /** What the sampled segments are like. */
  public record SegmentTraits(
      boolean fragmented, boolean independent, double meanKbps, double peakKbps) {}

  private record SampledSegment(FetchedPart media, @Nullable FetchedPart init, long durationUs) {}

  public RenditionSampler(
      Origins origins, Fetcher fetcher, ProbeCache findings, TranscodeEngine engine) {
    this.origins = origins;
    this.fetcher = fetcher;
    this.probeCache = findings;
    this.engine = engine;
  }

  /**
   * Prepares to look at some of these segments.
   *
   * @param liveName what a live stream is known by, since its segments change. It ends with the
   *     manifest's target, or is empty if the stream is not live.
   */
  public SampledRendition sample(
      RequestContext call, List<ManifestSegment> segments, String liveName) {
    UrlMapper links = origins.linksFor(call);
    List<ManifestSegment> present = segments.stream().filter(each -> !each.gap()).toList();
    List<ManifestSegment> ours =
        present.stream().filter(each -> OriginPart.canFetch(each, links)).toList();
    if (ours.isEmpty()) {
      throw present.isEmpty()
          ? new CannotAdapt(PassThroughReason.UNSUPPORTED, "it has no segments yet")
          : new CannotAdapt(PassThroughReason.FOREIGN);
    }
    return new SampledRendition(
        call, links, segments, candidates(ours, !liveName.isEmpty()), liveName);
  }

  /**
   * For each sample, the segments to try in turn. They are spread over the stream or, if it is
   * live, are its latest.
   */
  static List<List<ManifestSegment>> candidates(List<ManifestSegment> segments, boolean live) {
    int first = live ? Math.max(0, segments.size() - SAMPLES) : 0;
    return IntStream.range(0, SAMPLES)
        .map(at -> first + (2 * at + 1) * (segments.size() - first) / (2 * SAMPLES))
        .distinct()
        .mapToObj(
            wanted ->
                IntStream.of(FALLBACK_STEPS)
                    .map(step -> wanted + step)
                    .filter(at -> at >= 0 && at < segments.size())
                    .mapToObj(segments::get)
                    .toList())
        .toList();
  }

  /** Some segments, fetched only if what is wanted of them is not known yet. */
  public final class SampledRendition {
    private final RequestContext context;
    private final List<ManifestSegment> all;
    private final UrlMapper links;
    private final List<List<ManifestSegment>> candidates;
    private final String key;
    private @Nullable List<SampledSegment> fetched;

    private SampledRendition(
        RequestContext call,
        UrlMapper links,
        List<ManifestSegment> all,
        List<List<ManifestSegment>> candidates,
        String liveName) {
      this.all = all;
      this.context = call;
      this.links = links;
      this.candidates = candidates;
      key =
          liveName.isEmpty()
              ? fetch().stream()
                  .map(each -> each.media().digest() + each.durationUs())
                  .collect(Collectors.joining())
              : liveKey(liveName);
      if (!call.explicit()) {
        call.respectNoTransform(
            liveName.isEmpty()
                ? forbidsTransform()
                : probeCache.get(Boolean.class, key, call, effort -> forbidsTransform()));
      }
    }

    private boolean forbidsTransform() {
      return fetch().stream()
          .anyMatch(each -> CacheRules.forbidsTransform(each.media().resource().headers()));
    }

    /**
     * A query may name a channel, or only hold a viewer's token. So streams at one path share their
     * plans if their pictures have one format.
     */
    private String liveKey(String liveName) {
      int query = liveName.indexOf('?');
      if (query < 0) {
        return liveName;
      }
      String asked = Digests.ofParts(liveName);
      String format = liveFormats.getIfPresent(asked);
      if (format == null) {
        try {
          format = Digests.of(openSegments().get(0).format());
        } catch (StreamfitException soundAloneOrDamaged) {
          format = "";
        }
        liveFormats.put(asked, format);
      }
      return liveName.substring(0, query) + " " + format;
    }

    private synchronized List<SampledSegment> fetch() {
      if (fetched == null) {
        Set<ManifestSegment> tried = new HashSet<>();
        List<HttpFailure> failures = new ArrayList<>();
        List<SampledSegment> found =
            candidates.stream()
                .flatMap(each -> firstThatLoads(each, tried, failures).stream())
                .toList();
        if (found.isEmpty()) {
          throw failures.get(0);
        }
        fetched = found;
      }
      return fetched;
    }

    private Optional<SampledSegment> firstThatLoads(
        List<ManifestSegment> inTurn, Set<ManifestSegment> tried, List<HttpFailure> failures) {
      for (ManifestSegment each : inTurn) {
        try {
          if (tried.add(each)) {
            return Optional.of(
                new SampledSegment(
                    load(each.media()),
                    each.init() == null ? null : load(each.init()),
                    each.durationUs()));
          }
        } catch (HttpFailure e) {
          // A silent origin would be as silent for the next, while the viewer waits.
          if (e.isClientGone() || e.status() == 504) {
            throw e;
          }
          failures.add(e);
        }
      }
      return Optional.empty();
    }

    private FetchedPart load(MediaResource resource) {
      return FetchedPart.fetch(
          fetcher,
          context.viewer(),
          OriginPart.of(resource, links)
              .orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN)));
    }

    /** Those that can be opened, since one damaged segment must not cost the whole rendition. */
    private List<OriginSegment> openSegments() {
      List<OriginSegment> cuts = new ArrayList<>();
      List<StreamfitException> failures = new ArrayList<>();
      for (SampledSegment each : fetch()) {
        try {
          cuts.add(each.media().open(each.init(), PlaylistPosition.alone(each.durationUs())));
        } catch (StreamfitException e) {
          failures.add(e);
        }
      }
      if (cuts.isEmpty()) {
        throw failures.get(0);
      }
      if (!cuts.stream().allMatch(OriginSegment::hasKeyFrame)) {
        throw new StreamfitException(Kind.UNSUPPORTED, "some of its segments have no key frame");
      }
      return cuts;
    }

    public boolean isFragmented() {
      return candidates.get(0).get(0).init() != null;
    }

    public SegmentTraits traits() {
      return probeCache.get(
          SegmentTraits.class,
          key,
          context,
          effort -> {
            List<OriginSegment> cuts = openSegments();
            DoubleSummaryStatistics kbps =
                cuts.stream().mapToDouble(OriginSegment::sourceKbps).summaryStatistics();
            return new SegmentTraits(
                cuts.get(0).isFragmented(),
                cuts.stream().allMatch(OriginSegment::isIndependent),
                kbps.getAverage(),
                kbps.getMax());
          });
    }

    /** The segments' rates, whatever they hold. */
    public Bandwidth bandwidth() {
      return probeCache.get(
          Bandwidth.class,
          key,
          context,
          effort -> {
            DoubleSummaryStatistics rates =
                fetch().stream()
                    .mapToDouble(
                        each ->
                            8.0
                                * each.media().resource().bytes().length
                                / Times.seconds(Math.max(1000, each.durationUs())))
                    .summaryStatistics();
            return new Bandwidth(Math.round(rates.getMax()), Math.round(rates.getAverage()));
          });
    }

    public RenditionPlan plan(int kbps, int reservedKbps) {
      return probeCache.get(
          RenditionPlan.class,
          key + " " + kbps + " " + reservedKbps,
          context,
          effort -> engine.planner().plan(openSegments(), kbps, reservedKbps, effort));
    }

    /** For {@code kbps=auto}; see {@link Follow#plan}. */
    public RenditionPlan planVariableRate(int kbps, int reservedKbps, boolean keepSize) {
      return probeCache.get(
          RenditionPlan.class,
          key + " " + kbps + " " + reservedKbps + " " + keepSize,
          context,
          effort ->
              engine
                  .variableRatePlanner()
                  .plan(openSegments(), kbps, reservedKbps, keepSize, effort));
    }

    /** All the segments. The sampled ones vouch for the rest, whose tokens may differ by viewer. */
    public SegmentSequence sequence() {
      String places =
          all.stream()
              .map(each -> each.media().url().replaceFirst("\\?.*", "") + each.media().range())
              .collect(Collectors.joining());
      return new SegmentSequence.OfOrigin(Digests.ofParts(key, places), all, this::load);
    }

    public Rendition trimmedRendition() {
      return probeCache.get(
          Rendition.class, key, context, effort -> RenditionPlanner.trim(openSegments().get(0)));
    }
  }
}
