package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.ShortLinks;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds representations to one DASH adaptation set, and removes those that are over the viewer's
 * rate. All rates in kbit/s include the audio.
 */
final class AdaptationSetEditor {
  /** A chosen bound, so that one long MPD does not push all others out of the prefetch memory. */
  private static final int MAX_PREFETCH_LINKS = 4000;

  /** What the set offers after {@link #adapt}. */
  final List<Entry> entries = new ArrayList<>();

  private final RequestContext context;
  private final DashSources sources;
  private final VideoAdaptationSet set;
  private final List<Representation> originals;
  private final int reservedKbps;
  private final Ladder ladder;
  private final boolean joinsSet;

  /** An offered representation. Its plan is null if it is the origin's. */
  record Entry(
      Representation representation, OfferedRendition offered, @Nullable RenditionPlan plan) {}

  AdaptationSetEditor(
      RequestContext context, DashSources sources, VideoAdaptationSet set, int reservedKbps) {
    this.context = context;
    this.sources = sources;
    this.set = set;
    originals =
        set.representations().stream()
            .sorted(Comparator.comparingLong(Representation::bitsPerSecond))
            .toList();
    this.reservedKbps = reservedKbps;
    ladder = Ladder.of(context, reservedKbps);
    joinsSet = takesH264(set);
  }

  /** A set has one codec family, one container and one dynamic range. */
  static boolean takesH264(VideoAdaptationSet set) {
    return set.representations().stream().allMatch(Representation::isSdrH264);
  }

  Representation best() {
    return originals.get(originals.size() - 1);
  }

  /** Whether something that it offers would be over the viewer's rate beside the origin's audio. */
  boolean needsCheaperAudio() {
    return entries.stream()
        .anyMatch(
            entry ->
                !ladder.admits(
                    Ladder.kbps(
                        entry.representation().bitsPerSecond() + set.audioBitsPerSecond())));
  }

  int addedCount() {
    return (int) entries.stream().filter(entry -> entry.plan() != null).count();
  }

  /** In bit/s: the origin's remaining representations, if players can switch to ours from them. */
  LongStream originRatesBesideOurs() {
    boolean mixed = best().isSdrH264() && addedCount() > 0;
    return entries.stream()
        .filter(entry -> mixed && entry.plan() == null)
        .mapToLong(entry -> entry.representation().bitsPerSecond());
  }

  /** Edits the set, which is one of {@code all}, and adds it to {@code withH264} once planned. */
  void adapt(List<VideoAdaptationSet> all, List<VideoAdaptationSet> withH264) {
    CannotAdapt.throwIfPresent(originals.get(0).passThroughReason());
    List<Representation> admitted =
        originals.stream().filter(each -> ladder.admits(kbps(each))).toList();
    List<RenditionPlan> plans = List.of();
    if (joinsSet || withH264.stream().noneMatch(other -> other.hasSameContentAs(set))) {
      plans = plans(all);
      withH264.add(set);
    }
    Map<Representation, RenditionPlan> variableRate = new LinkedHashMap<>();
    for (Representation each : admitted) {
      if (context.request().isAuto() && joinsSet && each.passThroughReason().isEmpty()) {
        variableRate.put(
            each, sources.sample(each).planVariableRate(kbps(each), reservedKbps, true));
      }
    }
    // A variable rate mixes the origin's parameter sets with ours; a set has one sample entry type.
    boolean inBand =
        !variableRate.isEmpty()
            || (joinsSet && originals.get(0).attribute("codecs").startsWith("avc3"));
    VideoAdaptationSet home =
        joinsSet || plans.isEmpty() ? set : set.addH264Set(admitted.isEmpty());
    variableRate.forEach(
        (each, plan) -> add(home, each, plan.inBand(), AutoRates.topKbpsFor(plan.kbps())));
    for (RenditionPlan plan : plans) {
      add(home, sourceFor(plan.kbps()), inBand ? plan.inBand() : plan, plan.kbps());
    }
    for (Representation each : originals) {
      if (variableRate.containsKey(each) || !admitted.contains(each)) {
        set.remove(each);
      } else {
        int kbps = kbps(each) - reservedKbps;
        OfferedRendition offered =
            OfferedRendition.original(
                each.bitsPerSecond(), () -> sources.sequence(each), kbps, each.size());
        entries.add(new Entry(each, offered, null));
      }
    }
  }

  private int kbps(Representation each) {
    return Math.min(Request.MAX_KBPS, Ladder.kbps(each.bitsPerSecond())) + reservedKbps;
  }

  private Representation sourceFor(int rungKbps) {
    return originals.stream().filter(each -> kbps(each) > rungKbps).findFirst().orElseThrow();
  }

  private List<RenditionPlan> plans(List<VideoAdaptationSet> all) {
    List<Integer> originKbps = originals.stream().map(this::kbps).toList();
    Ladder.RungPlanner planner =
        (rungKbps, kbps) -> sources.sample(sourceFor(rungKbps)).plan(kbps, reservedKbps);
    boolean hasRate = context.request().has(Request.KBPS);
    return ladder.extend(hasRate, originKbps, joinsSet, planner).stream()
        .filter(plan -> !joinsSet || plan.kbps() == ladder.capKbps() || !displaces(plan, all))
        .toList();
  }

  /** Of the representations of one size, Shaka keeps only those in the codec of the cheapest. */
  private boolean displaces(RenditionPlan plan, List<VideoAdaptationSet> all) {
    return all.stream()
        .filter(other -> !other.equals(set) && other.hasSameContentAs(set))
        .flatMap(other -> other.representations().stream())
        .filter(each -> !each.isSdrH264() && !each.isHdr())
        .filter(each -> each.bitsPerSecond() > plan.bandwidth().peakBitsPerSecond())
        .anyMatch(each -> each.size().equals(Optional.of(plan.rendition().size())));
  }

  private void add(VideoAdaptationSet home, Representation source, RenditionPlan plan, int kbps) {
    SegmentLinks targets = SegmentLinks.of(context, plan.rendition(), plan.config(), kbps);
    OriginPart init = sources.part(source.init());
    String initLink = context.absolutePath(targets.init(init));
    long bitsPerSecond = plan.bandwidth().peakBitsPerSecond();
    SegmentIndex index = sources.index(source);
    Representation added;
    if (source.hasSegmentList()) {
      List<String> urls = segmentList(source, targets);
      added = home.add(source, bitsPerSecond, plan.traits());
      added.setSegmentList(source, initLink, urls);
    } else {
      String template = context.absolutePath(template(source, index, init, targets));
      added = home.add(source, bitsPerSecond, plan.traits());
      added.setTemplate(source, initLink, template, index);
    }
    OfferedRendition offered =
        OfferedRendition.added(
            bitsPerSecond, () -> sources.sequence(source), kbps, plan.rendition(), plan.config());
    entries.add(new Entry(added, offered, plan));
  }

  private List<String> segmentList(Representation source, SegmentLinks targets) {
    List<ManifestSegment> segments = sources.segments(source);
    List<SegmentSpec> specs =
        IntStream.range(0, segments.size())
            .mapToObj(at -> targets.specOf(segments, at, sources.isLive()))
            .toList();
    rememberOrder(specs.stream().map(targets::unsigned));
    boolean shortForm = !sources.isLive() && specs.size() > ShortLinks.LONG_LIST_SEGMENTS;
    return specs.stream()
        .map(spec -> context.absolutePath(targets.segment(spec, shortForm)))
        .toList();
  }

  private String template(
      Representation source, @Nullable SegmentIndex index, OriginPart init, SegmentLinks targets) {
    OriginPart media =
        sources.part(
            source.index().orElseGet(() -> MediaResource.clear(source.mediaTemplate(), null)));
    // A template names no predecessors, so audio that is muxed in is encoded as if each segment
    // were the last.
    Map<String, String> parameters =
        targets.parameters(
            new SegmentSpec(
                OriginPart.whole(media.target()),
                init,
                List.of(),
                media.range(),
                0,
                0,
                targets.predecessors() > 0));
    if (context.request().isAuto()) {
      // In whole seconds, since a live template must stay the same while its timeline moves.
      List<ManifestSegment> segments = source.segments(index, Instant.now());
      OptionalDouble meanUs = segments.stream().mapToLong(ManifestSegment::durationUs).average();
      if (meanUs.isPresent()) {
        long seconds = Math.max(1, Math.round(meanUs.getAsDouble() / Times.US_PER_SECOND));
        parameters.put(AutoRates.SEGMENT_SECONDS, Long.toString(seconds));
      }
    }
    if (index != null) {
      return context.signer().numbered(media.target(), parameters);
    }
    String unsigned = UrlSigner.NONE.link(media.target(), parameters);
    rememberOrder(
        source.slots(Instant.now()).stream().map(slot -> Representation.fill(unsigned, slot)));
    return context.signer().template(media.target(), parameters);
  }

  private void rememberOrder(Stream<String> links) {
    context.node().playlists.rememberOrder(links.limit(MAX_PREFETCH_LINKS).toList());
  }
}
