package dev.streamfit.proxy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.Resource;
import dev.streamfit.manifest.Segment;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.segment.OriginCut;
import dev.streamfit.proxy.segment.Place;
import dev.streamfit.proxy.segment.Plan;
import dev.streamfit.proxy.segment.Planner;
import dev.streamfit.proxy.segment.Rendition;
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
final class Probes {
  private static final int SAMPLES = 3;

  /** Where else to look for a sample that the origin has lost, in segments from the wanted one. */
  private static final int[] FALLBACK_STEPS = {0, -1, 1, -3, 3};

  private static final int REMEMBERED_LIVE_URLS = 50_000;

  private final Origins origins;
  private final Fetcher fetcher;
  private final Findings findings;
  private final Engine engine;
  private final Cache<String, String> liveFormats =
      Caffeine.newBuilder().maximumSize(REMEMBERED_LIVE_URLS).executor(Runnable::run).build();

  /** What the sampled segments are like. */
  record Facts(boolean fragmented, boolean independent, double meanKbps, double peakKbps) {}

  private record Sampled(Loaded media, @Nullable Loaded init, long durationUs) {}

  Probes(Origins origins, Fetcher fetcher, Findings findings, Engine engine) {
    this.origins = origins;
    this.fetcher = fetcher;
    this.findings = findings;
    this.engine = engine;
  }

  /**
   * Prepares to look at some of these segments.
   *
   * @param liveName what a live stream is known by, since its segments change. It ends with the
   *     manifest's target, or is empty if the stream is not live.
   */
  Probe of(Call call, List<Segment> segments, String liveName) {
    Links links = origins.linksFor(call);
    List<Segment> present = segments.stream().filter(each -> !each.gap()).toList();
    List<Segment> ours = present.stream().filter(each -> Part.canFetch(each, links)).toList();
    if (ours.isEmpty()) {
      throw present.isEmpty()
          ? new PassInstead(Obstacle.UNSUPPORTED, "it has no segments yet")
          : new PassInstead(Obstacle.FOREIGN);
    }
    return new Probe(call, links, segments, candidates(ours, !liveName.isEmpty()), liveName);
  }

  /**
   * For each sample, the segments to try in turn. They are spread over the stream or, if it is
   * live, are its latest.
   */
  static List<List<Segment>> candidates(List<Segment> segments, boolean live) {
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
  final class Probe {
    private final Call call;
    private final List<Segment> all;
    private final Links links;
    private final List<List<Segment>> candidates;
    private final String key;
    private @Nullable List<Sampled> fetched;

    private Probe(
        Call call,
        Links links,
        List<Segment> all,
        List<List<Segment>> candidates,
        String liveName) {
      this.all = all;
      this.call = call;
      this.links = links;
      this.candidates = candidates;
      key =
          liveName.isEmpty()
              ? fetch().stream()
                  .map(each -> each.media().digest() + each.durationUs())
                  .collect(Collectors.joining())
              : liveKey(liveName);
      if (!call.asked()) {
        call.respectNoTransform(
            liveName.isEmpty()
                ? forbidsTransform()
                : findings.get(Boolean.class, key, call, effort -> forbidsTransform()));
      }
    }

    private boolean forbidsTransform() {
      return fetch().stream()
          .anyMatch(each -> CacheRules.forbidsTransform(each.media().stored().headers()));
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
          format = Digests.of(cuts().get(0).format());
        } catch (StreamfitException soundAloneOrDamaged) {
          format = "";
        }
        liveFormats.put(asked, format);
      }
      return liveName.substring(0, query) + " " + format;
    }

    private synchronized List<Sampled> fetch() {
      if (fetched == null) {
        Set<Segment> tried = new HashSet<>();
        List<HttpFailure> failures = new ArrayList<>();
        List<Sampled> found =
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

    private Optional<Sampled> firstThatLoads(
        List<Segment> inTurn, Set<Segment> tried, List<HttpFailure> failures) {
      for (Segment each : inTurn) {
        try {
          if (tried.add(each)) {
            return Optional.of(
                new Sampled(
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

    private Loaded load(Resource resource) {
      return Loaded.fetch(
          fetcher,
          call.viewer(),
          Part.of(resource, links).orElseThrow(() -> new PassInstead(Obstacle.FOREIGN)));
    }

    /** Those that can be opened, since one damaged segment must not cost the whole rendition. */
    private List<OriginCut> cuts() {
      List<OriginCut> cuts = new ArrayList<>();
      List<StreamfitException> failures = new ArrayList<>();
      for (Sampled each : fetch()) {
        try {
          cuts.add(each.media().open(each.init(), Place.alone(each.durationUs())));
        } catch (StreamfitException e) {
          failures.add(e);
        }
      }
      if (cuts.isEmpty()) {
        throw failures.get(0);
      }
      if (!cuts.stream().allMatch(OriginCut::hasKeyFrame)) {
        throw new StreamfitException(Kind.UNSUPPORTED, "some of its segments have no key frame");
      }
      return cuts;
    }

    boolean isFragmented() {
      return candidates.get(0).get(0).init() != null;
    }

    Facts facts() {
      return findings.get(
          Facts.class,
          key,
          call,
          effort -> {
            List<OriginCut> cuts = cuts();
            DoubleSummaryStatistics kbps =
                cuts.stream().mapToDouble(OriginCut::sourceKbps).summaryStatistics();
            return new Facts(
                cuts.get(0).isFragmented(),
                cuts.stream().allMatch(OriginCut::standsAlone),
                kbps.getAverage(),
                kbps.getMax());
          });
    }

    /** The segments' rates, whatever they hold. */
    Bandwidth bandwidth() {
      return findings.get(
          Bandwidth.class,
          key,
          call,
          effort -> {
            DoubleSummaryStatistics rates =
                fetch().stream()
                    .mapToDouble(
                        each ->
                            8.0
                                * each.media().stored().bytes().length
                                / Times.seconds(Math.max(1000, each.durationUs())))
                    .summaryStatistics();
            return new Bandwidth(Math.round(rates.getMax()), Math.round(rates.getAverage()));
          });
    }

    Plan plan(int kbps, int reservedKbps) {
      return findings.get(
          Plan.class,
          key + " " + kbps + " " + reservedKbps,
          call,
          effort -> engine.planner().plan(cuts(), kbps, reservedKbps, effort));
    }

    /** For {@code kbps=auto}; see {@link Follow#plan}. */
    Plan follow(int kbps, int reservedKbps, boolean keepSize) {
      return findings.get(
          Plan.class,
          key + " " + kbps + " " + reservedKbps + " " + keepSize,
          call,
          effort -> engine.follow().plan(cuts(), kbps, reservedKbps, keepSize, effort));
    }

    /** All the segments. The sampled ones vouch for the rest, whose tokens may differ by viewer. */
    Reel reel() {
      String places =
          all.stream()
              .map(each -> each.media().url().replaceFirst("\\?.*", "") + each.media().range())
              .collect(Collectors.joining());
      return new Reel.OfOrigin(Digests.ofParts(key, places), all, this::load);
    }

    Rendition trim() {
      return findings.get(Rendition.class, key, call, effort -> Planner.trim(cuts().get(0)));
    }
  }
}
