package dev.streamfit.proxy.source;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.adapt.QualityForecast;
import dev.streamfit.packaging.adapt.RenditionPlanner;
import dev.streamfit.packaging.adapt.VariableRatePlanner;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.jobs.Lazy;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of an origin's renditions. Ours are planned from a sample of its segments, and any other
 * segment is fetched when it is needed.
 */
public final class OriginRendition implements SegmentSequence {
  /** A chosen value: more samples give a better plan, and a slower first manifest. */
  private static final int SAMPLES = 3;

  /** Where else to look for a sample that the origin has lost, in segments from the wanted one. */
  private static final int[] FALLBACK_STEPS = {0, -1, 1, -3, 3};

  private final RequestContext context;
  private final UrlMapper links;
  private final List<ManifestSegment> segments;
  private final List<List<ManifestSegment>> candidates;
  private final Lazy<List<FetchedSegment>> samples = new Lazy<>(this::fetchSamples);
  private final Lazy<String> sequenceKey = new Lazy<>(this::digestOfUrls);
  private final String sampleKey;

  /** What the sampled segments are like. */
  public record Traits(boolean fragmented, boolean independent, double meanKbps, double peakKbps) {}

  private record FetchedSegment(FetchedPart media, @Nullable FetchedPart init, long durationUs) {
    OriginSegment open() {
      return media.openAlone(init, durationUs);
    }

    double bitsPerSecond() {
      return 8.0 * media.resource().bytes().length / Times.seconds(Math.max(1000, durationUs));
    }
  }

  private OriginRendition(RequestContext context, List<ManifestSegment> segments, String liveName) {
    this.context = context;
    this.segments = segments;
    links = context.urlMapper();
    List<ManifestSegment> reachable =
        segments.stream().filter(each -> OriginPart.canFetch(each, links)).toList();
    if (reachable.isEmpty()) {
      throw segments.stream().allMatch(ManifestSegment::gap)
          ? new CannotAdapt(PassThroughReason.UNSUPPORTED, "it has no segments yet")
          : new CannotAdapt(PassThroughReason.FOREIGN);
    }
    candidates = candidates(reachable, !liveName.isEmpty());
    sampleKey =
        liveName.isEmpty()
            ? samples.get().stream()
                .map(each -> each.media().digest() + each.durationUs())
                .collect(Collectors.joining())
            : liveKey(liveName);
  }

  /**
   * Samples a rendition. A live one's samples are fetched only if no earlier result is known.
   *
   * @param liveName identifies a live stream, whose segments change. It ends with the manifest's
   *     target, or is empty if the stream is not live.
   */
  public static OriginRendition sample(
      RequestContext context, List<ManifestSegment> segments, String liveName) {
    OriginRendition sampled = new OriginRendition(context, segments, liveName);
    if (!context.explicit()) {
      Function<JobControl, Boolean> check = control -> sampled.forbidsTransform();
      String key = sampled.sampleKey;
      context.respectNoTransform(
          liveName.isEmpty()
              ? sampled.forbidsTransform()
              : context.probe(Boolean.class, key, check));
    }
    return sampled;
  }

  /** For each sample, the segments to try in turn: evenly spread, or the latest if live. */
  private static List<List<ManifestSegment>> candidates(
      List<ManifestSegment> segments, boolean live) {
    int first = live ? Math.max(0, segments.size() - SAMPLES) : 0;
    return IntStream.range(0, SAMPLES)
        .map(at -> first + (2 * at + 1) * (segments.size() - first) / (2 * SAMPLES))
        .distinct()
        .mapToObj(wanted -> around(segments, wanted, IntStream.of(FALLBACK_STEPS)).toList())
        .toList();
  }

  private static Stream<ManifestSegment> around(
      List<ManifestSegment> segments, int index, IntStream steps) {
    return steps
        .map(step -> index + step)
        .filter(at -> at >= 0 && at < segments.size())
        .mapToObj(segments::get);
  }

  private boolean forbidsTransform() {
    return samples.get().stream()
        .anyMatch(each -> CacheRules.forbidsTransform(each.media().resource().headers()));
  }

  /**
   * A query may name a channel, or only hold a viewer's token. So streams at one path share their
   * plans if their pictures have the same format.
   */
  private String liveKey(String liveName) {
    if (!liveName.contains("?")) {
      return liveName;
    }
    String urlDigest = Digests.ofParts(liveName);
    String format = context.node().playlists.liveFormats.getIfPresent(urlDigest);
    if (format == null) {
      try {
        format = Digests.of(openSamples().get(0).format());
      } catch (StreamfitException audioOnlyOrDamaged) {
        format = "";
      }
      context.node().playlists.liveFormats.put(urlDigest, format);
    }
    return Urls.withoutQuery(liveName) + " " + format;
  }

  private List<FetchedSegment> fetchSamples() {
    Set<ManifestSegment> tried = new HashSet<>();
    List<HttpFailure> failures = new ArrayList<>();
    List<FetchedSegment> found = new ArrayList<>();
    for (List<ManifestSegment> inTurn : candidates) {
      for (ManifestSegment segment : inTurn) {
        try {
          if (tried.add(segment)) {
            found.add(fetch(segment));
            break;
          }
        } catch (HttpFailure e) {
          // An origin that timed out would do so again, while the viewer waits.
          if (e.isClientGone() || e.status() == 504) {
            throw e;
          }
          failures.add(e);
        }
      }
    }
    if (found.isEmpty()) {
      throw failures.get(0);
    }
    return found;
  }

  private FetchedSegment fetch(ManifestSegment segment) {
    MediaResource init = segment.init();
    return new FetchedSegment(
        fetch(segment.media()), init == null ? null : fetch(init), segment.durationUs());
  }

  private FetchedPart fetch(MediaResource resource) {
    return FetchedPart.fetch(context, OriginPart.require(resource, links));
  }

  /** The samples that can be opened: one damaged segment must not cost the whole rendition. */
  private List<OriginSegment> openSamples() {
    List<OriginSegment> opened = new ArrayList<>();
    List<StreamfitException> failures = new ArrayList<>();
    for (FetchedSegment sample : samples.get()) {
      try {
        opened.add(sample.open());
      } catch (StreamfitException e) {
        failures.add(e);
      }
    }
    if (opened.isEmpty()) {
      throw failures.get(0);
    }
    if (!opened.stream().allMatch(OriginSegment::hasKeyFrame)) {
      throw new StreamfitException(Kind.UNSUPPORTED, "some of its segments have no key frame");
    }
    return opened;
  }

  public boolean hasInitSegment() {
    return candidates.get(0).get(0).init() != null;
  }

  public Traits traits() {
    return context.probe(Traits.class, sampleKey, control -> traitsOf(openSamples()));
  }

  private static Traits traitsOf(List<OriginSegment> opened) {
    DoubleSummaryStatistics kbps =
        opened.stream().mapToDouble(OriginSegment::sourceKbps).summaryStatistics();
    boolean independent = opened.stream().allMatch(OriginSegment::isIndependent);
    return new Traits(opened.get(0).isFragmented(), independent, kbps.getAverage(), kbps.getMax());
  }

  /** From the samples' sizes alone, so it also works for audio. */
  public Bandwidth bandwidth() {
    return context.probe(Bandwidth.class, sampleKey, control -> bandwidthOf(samples.get()));
  }

  private static Bandwidth bandwidthOf(List<FetchedSegment> fetched) {
    DoubleSummaryStatistics rates =
        fetched.stream().mapToDouble(FetchedSegment::bitsPerSecond).summaryStatistics();
    return new Bandwidth(Math.round(rates.getMax()), Math.round(rates.getAverage()));
  }

  public RenditionPlan plan(int kbps, int reservedKbps) {
    RenditionPlanner planner = context.engine().planner();
    Probe probe = context.probe(Probe.class, sampleKey, control -> planner.probe(openSamples()));
    return context.probe(
        RenditionPlan.class,
        sampleKey + " " + kbps + " " + reservedKbps,
        control -> planner.plan(probe, openSamples(), kbps, reservedKbps));
  }

  /** For {@code kbps=auto}; see {@link VariableRatePlanner#plan}. */
  public RenditionPlan planVariableRate(int kbps, int reservedKbps, boolean keepSize) {
    VariableRatePlanner planner = context.engine().variableRatePlanner();
    return context.probe(
        RenditionPlan.class,
        sampleKey + " " + kbps + " " + reservedKbps + " " + keepSize,
        control -> planner.plan(openSamples(), kbps, reservedKbps, keepSize));
  }

  /** The rendition that keeps this one's picture, and transcodes only the segments over a rate. */
  public Rendition copyIfFitsRendition() {
    return context.probe(
        Rendition.class, sampleKey, control -> RenditionPlanner.copyIfFits(openSamples().get(0)));
  }

  @Override
  public String key() {
    return sequenceKey.get();
  }

  /** The samples vouch for the other segments, whose queries may differ by viewer. */
  private String digestOfUrls() {
    String urls =
        segments.stream()
            .map(each -> Urls.withoutQuery(each.media().url()) + each.media().range())
            .collect(Collectors.joining());
    return Digests.ofParts(sampleKey, urls);
  }

  @Override
  public int count() {
    return segments.size();
  }

  /** A gap has no quality of its own, so its nearest neighbour stands for it. */
  private ManifestSegment nearestPresent(int index) {
    IntStream outwards =
        IntStream.range(0, 2 * count()).map(step -> step % 2 == 0 ? -step / 2 : (step + 1) / 2);
    return around(segments, index, outwards).filter(each -> !each.gap()).findFirst().orElseThrow();
  }

  @Override
  public OriginSegment segment(int index) {
    return fetch(nearestPresent(index)).open();
  }

  @Override
  public QualityForecast forecast(RequestContext asking, int index) {
    Settings settings = asking.engine().settings();
    return asking.probe(
        QualityForecast.class,
        key() + " " + index,
        control -> QualityForecast.of(segment(index), settings));
  }

  @Override
  public byte[] init(int index, Rendition rendition, CodecConfig config) {
    MediaResource init = nearestPresent(index).init();
    return init == null ? new byte[0] : fetch(init).initFor(rendition, config);
  }
}
