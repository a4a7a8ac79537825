package dev.streamfit.proxy;

import dev.streamfit.manifest.Mpd;
import dev.streamfit.manifest.Representation;
import dev.streamfit.manifest.Resource;
import dev.streamfit.manifest.Segment;
import dev.streamfit.manifest.SegmentIndex;
import dev.streamfit.manifest.VideoSet;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.segment.Plan;
import dev.streamfit.proxy.segment.Rendition;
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
  private static final int MOST_BELOW = 3;
  private static final int MOST_NOTED_SEGMENTS = 4000;

  private final Call call;
  private final Mpd mpd;
  private final DashSources sources;
  private final OriginSegments segments;
  private final List<Integer> allowedKbps;
  private final List<VideoSet> sets;
  private final List<VideoSet> withH264 = new ArrayList<>();

  /** A representation that is offered. Its plan is null if it is the origin's. */
  record Entry(Representation representation, Offer offer, @Nullable Plan plan) {}

  /** What an adaptation set has become, and the best of what it had. */
  record Edited(List<Entry> entries, Representation best) {
    /**
     * In bit/s: the lowest of the origin's that remain, if players can switch between it and ours.
     */
    OptionalLong lowestAboveOurs() {
      return best.isPlainH264() && entries.stream().anyMatch(entry -> entry.plan() != null)
          ? entries.stream()
              .filter(entry -> entry.plan() == null)
              .mapToLong(entry -> entry.representation().bitsPerSecond())
              .min()
          : OptionalLong.empty();
    }
  }

  DashLadders(
      Call call, Mpd mpd, DashSources sources, OriginSegments segments, List<Integer> allowedKbps) {
    this.call = call;
    this.mpd = mpd;
    this.sources = sources;
    this.segments = segments;
    this.allowedKbps = allowedKbps;
    sets = mpd.videoSets();
  }

  /** Those in H.264 come first, since a picture that has it needs no second set of it. */
  List<VideoSet> setsInOrder() {
    return sets.stream().sorted(Comparator.comparing(set -> !takesH264(set))).toList();
  }

  /** A set has one family of codecs, one container and one range of colours. */
  private static boolean takesH264(VideoSet set) {
    return set.representations().stream().allMatch(Representation::isPlainH264);
  }

  Edited adapt(VideoSet set) {
    return new Edit(set).apply();
  }

  /** The work on one set. All rates include the sound. */
  private final class Edit {
    private final VideoSet set;
    private final int reservedKbps;
    private final List<Representation> originals;
    private final Ladder ladder;
    private final boolean joins;

    Edit(VideoSet set) {
      this.set = set;
      reservedKbps = (int) Math.ceil(set.audioBitsPerSecond() / 1000.0);
      originals =
          set.representations().stream()
              .sorted(Comparator.comparingLong(Representation::bitsPerSecond))
              .toList();
      ladder = new Ladder(allowedKbps, call.capKbps(), reservedKbps);
      joins = takesH264(set);
    }

    private int kbps(Representation each) {
      return (int) Math.min(Request.HIGHEST_KBPS, (each.bitsPerSecond() + 999) / 1000)
          + reservedKbps;
    }

    private Representation sourceFor(int rung) {
      return originals.stream().filter(each -> kbps(each) > rung).findFirst().orElseThrow();
    }

    Edited apply() {
      PassInstead.ifAny(originals.get(0).obstacle());
      List<Representation> admitted =
          originals.stream().filter(each -> ladder.admits(kbps(each))).toList();
      List<Plan> plans = plans();
      Map<Representation, Plan> followed = new LinkedHashMap<>();
      for (Representation each : admitted) {
        if (call.request().isAuto() && joins && each.obstacle().isEmpty()) {
          followed.put(each, sources.probe(each).follow(kbps(each), reservedKbps, true));
        }
      }

      // Followed ones mix the origin's parameter sets with ours, and a set has one sample entry
      // type.
      boolean inBand =
          !followed.isEmpty() || (joins && originals.get(0).attribute("codecs").startsWith("avc3"));
      UnaryOperator<Plan> typed = plan -> inBand ? plan.inBand() : plan;
      VideoSet home = joins || plans.isEmpty() ? set : set.addH264Set(admitted.isEmpty());
      List<Entry> entries = new ArrayList<>();
      followed.forEach(
          (each, plan) ->
              entries.add(add(home, each, typed.apply(plan), AutoRates.topFor(plan.kbps()))));
      plans.forEach(
          plan -> entries.add(add(home, sourceFor(plan.kbps()), typed.apply(plan), plan.kbps())));
      for (Representation each : originals) {
        if (followed.containsKey(each) || !admitted.contains(each)) {
          set.remove(each);
        } else {
          Offer offer =
              Offer.origins(
                  each.bitsPerSecond(),
                  () -> sources.reel(each),
                  kbps(each) - reservedKbps,
                  each.size());
          entries.add(new Entry(each, offer, null));
        }
      }
      return new Edited(entries, originals.get(originals.size() - 1));
    }

    private List<Plan> plans() {
      List<VideoSet> twins =
          sets.stream().filter(other -> !other.equals(set) && other.showsTheSameAs(set)).toList();
      if (!joins && withH264.stream().anyMatch(subject -> subject.showsTheSameAs(set))) {
        return List.of();
      }
      List<Integer> originKbps = originals.stream().map(this::kbps).toList();
      List<Plan> plans =
          ladder.climbOrKeep(
              call.request().has(Request.KBPS),
              joins
                  ? ladder.rungs(originKbps, MOST_BELOW)
                  : ladder.rungsApart(originKbps, MOST_BELOW),
              originKbps,
              joins ? originKbps : List.of(),
              (rung, rate) -> sources.probe(sourceFor(rung)).plan(rate, reservedKbps));
      withH264.add(set);
      return plans.stream()
          .filter(plan -> !joins || plan.kbps() == ladder.capKbps() || !displaces(plan, twins))
          .toList();
    }
  }

  /** Of the representations of one size, Shaka keeps only those in the codec of the cheapest. */
  private static boolean displaces(Plan plan, List<VideoSet> twins) {
    return twins.stream()
        .flatMap(twin -> twin.representations().stream())
        .filter(each -> !each.isPlainH264() && !each.isHdr())
        .filter(each -> each.bitsPerSecond() > plan.bandwidth().peakBitsPerSecond())
        .anyMatch(each -> each.size().equals(Optional.of(plan.rendition().size())));
  }

  private Entry add(VideoSet set, Representation source, Plan plan, int kbps) {
    Part init = sources.part(source.init());
    String initLink = call.rooted(call.initTarget(init, plan.rendition(), plan.config()));
    long bitsPerSecond = plan.bandwidth().peakBitsPerSecond();
    SegmentIndex index = sources.index(source);
    return new Entry(
        source.isListed()
            ? set.addListed(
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
        Offer.ours(
            bitsPerSecond, () -> sources.reel(source), kbps, plan.rendition(), plan.config()),
        plan);
  }

  private List<String> listed(Representation source, Part init, Rendition rendition, int kbps) {
    List<SegmentOrder> orders =
        sources.segments(source).stream()
            .map(
                each ->
                    new SegmentOrder(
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
            .limit(MOST_NOTED_SEGMENTS)
            .map(
                order ->
                    Signer.NONE.link(
                        order.media().target(), call.segmentParameters(rendition, kbps, order), 0))
            .toList());
    boolean longList = !mpd.isLive() && orders.size() > ShortLinks.LONG_LIST_SEGMENTS;
    return orders.stream()
        .map(order -> call.rooted(call.segmentTarget(rendition, kbps, order, longList)))
        .toList();
  }

  private String template(
      Representation source,
      @Nullable SegmentIndex index,
      Part init,
      Rendition rendition,
      int kbps) {
    Part media =
        sources.part(source.index().orElseGet(() -> Resource.clear(source.mediaTemplate(), null)));
    Map<String, String> parameters =
        call.segmentParameters(
            rendition, kbps, SegmentOrder.of(Part.whole(media.target()), init, media.range()));
    if (call.request().isAuto()) {
      // In whole seconds, since a live template must stay the same while its timeline moves.
      source.segments(index, Instant.now()).stream()
          .mapToLong(Segment::durationUs)
          .average()
          .ifPresent(
              us ->
                  parameters.put(
                      AutoRates.SPAN,
                      Long.toString(Math.max(1, Math.round(us / Times.US_PER_SECOND)))));
    }
    if (index != null) {

      return call.rooted(call.signer().numbered(media.target(), parameters, call.expirySeconds()));
    }
    String unsigned = Signer.NONE.link(media.target(), parameters, 0);
    segments.noteOrder(
        source.slots(Instant.now()).stream()
            .limit(MOST_NOTED_SEGMENTS)
            .map(slot -> Representation.fill(unsigned, slot))
            .toList());
    return call.rooted(call.signer().template(media.target(), parameters, call.expirySeconds()));
  }
}
