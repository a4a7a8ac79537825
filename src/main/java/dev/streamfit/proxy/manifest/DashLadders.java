package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.request.UrlSigner;
import dev.streamfit.proxy.serve.OriginSegmentJobs;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Adds representations to the sets of one MPD, and holds them to a rate. */
final class DashLadders {
  private static final int MAX_RUNGS_BELOW = 3;
  private static final int MAX_PREFETCH_LINKS = 4000;

  private final RequestContext context;
  private final Mpd mpd;
  private final DashSources sources;
  private final OriginSegmentJobs segments;
  private final List<Integer> allowedKbps;
  private final List<VideoAdaptationSet> sets;
  private final List<VideoAdaptationSet> withH264 = new ArrayList<>();

  /** A representation that is offered. Its plan is null if it is the origin's. */
  record Entry(
      Representation representation, OfferedRendition offered, @Nullable RenditionPlan plan) {}

  /** What an adaptation set has become, and the best of what it had. */
  record AdaptedSet(List<Entry> entries, Representation best) {
    /**
     * In bit/s: the lowest of the origin's that remain, if players can switch between it and ours.
     */
    OptionalLong lowestAboveOurs() {
      return best.isSdrH264() && entries.stream().anyMatch(entry -> entry.plan() != null)
          ? entries.stream()
              .filter(entry -> entry.plan() == null)
              .mapToLong(entry -> entry.representation().bitsPerSecond())
              .min()
          : OptionalLong.empty();
    }
  }

  DashLadders(
      RequestContext call,
      Mpd mpd,
      DashSources sources,
      OriginSegmentJobs segments,
      List<Integer> allowedKbps) {
    this.context = call;
    this.mpd = mpd;
    this.sources = sources;
    this.segments = segments;
    this.allowedKbps = allowedKbps;
    sets = mpd.videoSets();
  }

  /** Those in H.264 come first, since a picture that has it needs no second set of it. */
  List<VideoAdaptationSet> setsInOrder() {
    return sets.stream().sorted(Comparator.comparing(set -> !takesH264(set))).toList();
  }

  /** A set has one family of codecs, one container and one range of colours. */
  private static boolean takesH264(VideoAdaptationSet set) {
    return set.representations().stream().allMatch(Representation::isSdrH264);
  }

  AdaptedSet adapt(VideoAdaptationSet set) {
    return new SetEditor(set).apply();
  }

  /** The work on one set. All rates include the sound. */
  private final class SetEditor {
    private final VideoAdaptationSet set;
    private final int reservedKbps;
    private final List<Representation> originals;
    private final Ladder ladder;
    private final boolean joinsSet;

    SetEditor(VideoAdaptationSet set) {
      this.set = set;
      reservedKbps = (int) Math.ceil(set.audioBitsPerSecond() / 1000.0);
      originals =
          set.representations().stream()
              .sorted(Comparator.comparingLong(Representation::bitsPerSecond))
              .toList();
      ladder = new Ladder(allowedKbps, context.capKbps(), reservedKbps);
      joinsSet = takesH264(set);
    }

    private int kbps(Representation each) {
      return (int) Math.min(Request.MAX_KBPS, (each.bitsPerSecond() + 999) / 1000) + reservedKbps;
    }

    private Representation sourceFor(int rung) {
      return originals.stream().filter(each -> kbps(each) > rung).findFirst().orElseThrow();
    }

    AdaptedSet apply() {
      CannotAdapt.throwIfPresent(originals.get(0).passThroughReason());
      List<Representation> admitted =
          originals.stream().filter(each -> ladder.admits(kbps(each))).toList();
      List<RenditionPlan> plans = plans();
      Map<Representation, RenditionPlan> followed = new LinkedHashMap<>();
      for (Representation each : admitted) {
        if (context.request().isAuto() && joinsSet && each.passThroughReason().isEmpty()) {
          followed.put(each, sources.sample(each).planVariableRate(kbps(each), reservedKbps, true));
        }
      }

      // Followed ones mix the origin's parameter sets with ours, and a set has one sample entry
      // type.
      boolean inBand =
          !followed.isEmpty()
              || (joinsSet && originals.get(0).attribute("codecs").startsWith("avc3"));
      UnaryOperator<RenditionPlan> typed = plan -> inBand ? plan.inBand() : plan;
      VideoAdaptationSet home =
          joinsSet || plans.isEmpty() ? set : set.addH264Set(admitted.isEmpty());
      List<Entry> entries = new ArrayList<>();
      followed.forEach(
          (each, plan) ->
              entries.add(add(home, each, typed.apply(plan), AutoRates.topKbpsFor(plan.kbps()))));
      plans.forEach(
          plan -> entries.add(add(home, sourceFor(plan.kbps()), typed.apply(plan), plan.kbps())));
      for (Representation each : originals) {
        if (followed.containsKey(each) || !admitted.contains(each)) {
          set.remove(each);
        } else {
          OfferedRendition offer =
              OfferedRendition.original(
                  each.bitsPerSecond(),
                  () -> sources.sequence(each),
                  kbps(each) - reservedKbps,
                  each.size());
          entries.add(new Entry(each, offer, null));
        }
      }
      return new AdaptedSet(entries, originals.get(originals.size() - 1));
    }

    private List<RenditionPlan> plans() {
      List<VideoAdaptationSet> twins =
          sets.stream().filter(other -> !other.equals(set) && other.hasSameContentAs(set)).toList();
      if (!joinsSet && withH264.stream().anyMatch(subject -> subject.hasSameContentAs(set))) {
        return List.of();
      }
      List<Integer> originKbps = originals.stream().map(this::kbps).toList();
      List<RenditionPlan> plans =
          ladder.planRungsOrKeepOrigin(
              context.request().has(Request.KBPS),
              joinsSet
                  ? ladder.rungs(originKbps, MAX_RUNGS_BELOW)
                  : ladder.rungsForSeparateSet(originKbps, MAX_RUNGS_BELOW),
              originKbps,
              joinsSet ? originKbps : List.of(),
              (rung, rate) -> sources.sample(sourceFor(rung)).plan(rate, reservedKbps));
      withH264.add(set);
      return plans.stream()
          .filter(plan -> !joinsSet || plan.kbps() == ladder.capKbps() || !displaces(plan, twins))
          .toList();
    }
  }

  /** Of the representations of one size, Shaka keeps only those in the codec of the cheapest. */
  private static boolean displaces(RenditionPlan plan, List<VideoAdaptationSet> twins) {
    return twins.stream()
        .flatMap(twin -> twin.representations().stream())
        .filter(each -> !each.isSdrH264() && !each.isHdr())
        .filter(each -> each.bitsPerSecond() > plan.bandwidth().peakBitsPerSecond())
        .anyMatch(each -> each.size().equals(Optional.of(plan.rendition().size())));
  }

  private Entry add(VideoAdaptationSet set, Representation source, RenditionPlan plan, int kbps) {
    OriginPart init = sources.part(source.init());
    String initLink =
        context.absolutePath(context.initTarget(init, plan.rendition(), plan.config()));
    long bitsPerSecond = plan.bandwidth().peakBitsPerSecond();
    SegmentIndex index = sources.index(source);
    return new Entry(
        source.hasSegmentList()
            ? set.addWithSegmentList(
                source,
                bitsPerSecond,
                plan.traits(),
                initLink,
                listed(source, init, plan.rendition(), kbps))
            : set.add(
                source,
                bitsPerSecond,
                plan.traits(),
                initLink,
                template(source, index, init, plan.rendition(), kbps),
                index),
        OfferedRendition.added(
            bitsPerSecond, () -> sources.sequence(source), kbps, plan.rendition(), plan.config()),
        plan);
  }

  private List<String> listed(
      Representation source, OriginPart init, Rendition rendition, int kbps) {
    List<SegmentSpec> orders =
        sources.segments(source).stream()
            .map(
                each ->
                    new SegmentSpec(
                        sources.part(each.media()),
                        init,
                        List.of(),
                        null,
                        each.number(),
                        each.durationUs(),
                        false))
            .toList();
    segments.noteOrder(
        orders.stream()
            .limit(MAX_PREFETCH_LINKS)
            .map(
                order ->
                    UrlSigner.NONE.link(
                        order.media().target(),
                        context.segmentParameters(rendition, kbps, order),
                        0))
            .toList());
    boolean longList = !mpd.isLive() && orders.size() > ShortLinks.LONG_LIST_SEGMENTS;
    return orders.stream()
        .map(order -> context.absolutePath(context.segmentTarget(rendition, kbps, order, longList)))
        .toList();
  }

  private String template(
      Representation source,
      @Nullable SegmentIndex index,
      OriginPart init,
      Rendition rendition,
      int kbps) {
    OriginPart media =
        sources.part(
            source.index().orElseGet(() -> MediaResource.clear(source.mediaTemplate(), null)));
    Map<String, String> parameters =
        context.segmentParameters(
            rendition, kbps, SegmentSpec.of(OriginPart.whole(media.target()), init, media.range()));
    if (context.request().isAuto()) {
      // In whole seconds, since a live template must stay the same while its timeline moves.
      source.segments(index, Instant.now()).stream()
          .mapToLong(ManifestSegment::durationUs)
          .average()
          .ifPresent(
              us ->
                  parameters.put(
                      AutoRates.SEGMENT_SECONDS,
                      Long.toString(Math.max(1, Math.round(us / Times.US_PER_SECOND)))));
    }
    if (index != null) {

      return context.absolutePath(
          context.signer().numbered(media.target(), parameters, context.expirySeconds()));
    }
    String unsigned = UrlSigner.NONE.link(media.target(), parameters, 0);
    segments.noteOrder(
        source.slots(Instant.now()).stream()
            .limit(MAX_PREFETCH_LINKS)
            .map(slot -> Representation.fill(unsigned, slot))
            .toList());
    return context.absolutePath(
        context.signer().template(media.target(), parameters, context.expirySeconds()));
  }
}
