package dev.streamfit.proxy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.manifest.MediaPlaylist;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.Playlist;
import dev.streamfit.manifest.Resource;
import dev.streamfit.manifest.Segment;
import dev.streamfit.proxy.segment.AvcConfig;
import dev.streamfit.proxy.segment.Plan;
import dev.streamfit.proxy.segment.Rendition;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Points a media playlist's segments at their adapted versions. */
final class HlsMedia {
  /** On a master's own variant, which keeps its size: the kbit/s of sound that is fetched apart. */
  static final String KEEP_SIZE = "sf_keep";

  /** On a master's own variant that the operator's default rate does not apply to. */
  static final String AS_IS = "sf_asis";

  private static final int REMEMBERED_PREDECESSORS = 20_000;
  private static final int REMEMBERED_LIVE_PATHS = 20_000;

  private final Origins origins;
  private final Probes probes;
  private final OriginSegments segments;
  private final AutoRates auto;

  /** A live segment's URL must stay the same when the one before it has left the playlist. */
  private final Cache<Part, List<Part>> predecessors =
      Caffeine.newBuilder().maximumSize(REMEMBERED_PREDECESSORS).executor(Runnable::run).build();

  /** Nor may it change when the playlist ends, for as long as players may be reloading that. */
  private final Cache<String, Boolean> recentlyLive =
      Caffeine.newBuilder()
          .maximumSize(REMEMBERED_LIVE_PATHS)
          .expireAfterWrite(Duration.ofMinutes(1))
          .executor(Runnable::run)
          .build();

  HlsMedia(Origins origins, Probes probes, OriginSegments segments, AutoRates auto) {
    this.auto = auto;
    this.origins = origins;
    this.probes = probes;
    this.segments = segments;
  }

  /** Edits the playlist for the rate that the call asks for. */
  Adapted adapt(Call call, Playlist playlist) {
    MediaPlaylist media = new MediaPlaylist(playlist);
    PassInstead.ifAny(media.obstacle());
    HlsVariables.requireAll(playlist);
    Request request = call.request();
    if (request.has(Product.RENDITION)) {
      Rendition rendition = request.get(Product.RENDITION, Rendition::parse);
      AvcConfig config =
          request.has(Product.CONFIG) ? request.get(Product.CONFIG, AvcConfig::parse) : null;
      return redirect(call, media, rendition, config, request.topKbps(), Adaptation.of(rendition));
    }
    Probes.Probe probe =
        probes.of(call, media.segments(), isOrWasLive(call, media) ? request.originTarget() : "");
    if (request.isAuto()) {
      return follow(call, media, probe);
    }
    if (probe.facts().peakKbps() > request.kbps()) {
      Plan plan = probe.plan(request.kbps(), 0);
      return redirect(
          call,
          media,
          plan.rendition(),
          plan.config(),
          request.kbps(),
          Adaptation.of(plan.choice(), request.kbps()));
    }
    if (probe.facts().fragmented() || !probe.facts().independent()) {
      throw new PassInstead(Obstacle.FITS);
    }
    return redirect(
        call, media, probe.trim(), null, request.kbps(), new PassInstead(Obstacle.FITS).header());
  }

  private boolean isOrWasLive(Call call, MediaPlaylist media) {
    if (media.isLive()) {
      recentlyLive.put(call.request().path(), true);
    }
    return media.isLive() || recentlyLive.getIfPresent(call.request().path()) != null;
  }

  private Adapted follow(Call call, MediaPlaylist media, Probes.Probe probe) {
    Request request = call.request();
    int reservedKbps =
        request.has(KEEP_SIZE)
            ? request.get(KEEP_SIZE, text -> text.equals("0") ? 0 : Request.parseKbps(text))
            : 0;
    int topKbps = AutoRates.topFor(probe.facts().peakKbps() + reservedKbps);
    int plannedKbps =
        request.has(KEEP_SIZE) ? topKbps : auto.plannedKbps(call, isOrWasLive(call, media));
    boolean keepSize = plannedKbps >= probe.facts().meanKbps() + reservedKbps;
    Plan plan = probe.follow(keepSize ? topKbps : plannedKbps, reservedKbps, keepSize);
    if (request.has(KEEP_SIZE)) {
      // The master has said so of all its variants, without looking at each.
      plan = plan.inBand();
    }
    return redirect(
        call, media, plan.rendition(), plan.config(), topKbps, Adaptation.of(plan.rendition()));
  }

  private Adapted redirect(
      Call call,
      MediaPlaylist media,
      Rendition rendition,
      @Nullable AvcConfig config,
      int kbps,
      String header) {
    List<Segment> listed = media.segments();
    boolean live = isOrWasLive(call, media);
    // A live segment's URL never changes, however long its list grows.
    boolean longList = !live && listed.size() > ShortLinks.LONG_LIST_SEGMENTS;
    Links links = origins.linksFor(call);
    // An init segment is replaced for all its segments or for none.
    Set<Resource> staying =
        listed.stream()
            .filter(each -> !each.gap() && (config == null || !Part.canFetch(each, links)))
            .map(Segment::init)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
    List<String> urls = new ArrayList<>();
    List<String> inOrder = new ArrayList<>();
    for (int at = 0; at < listed.size(); at++) {
      Segment segment = listed.get(at);
      if (!Part.canFetch(segment, links) || staying.contains(segment.init())) {
        urls.add("");
        continue;
      }
      SegmentOrder order = order(links, listed, at, live, rendition.predecessors());
      urls.add(call.nearby(call.segmentTarget(rendition, kbps, order, longList)));
      inOrder.add(
          Signer.NONE.link(
              order.media().target(), call.segmentParameters(rendition, kbps, order), 0));
    }
    segments.noteOrder(inOrder);
    media.redirect(
        urls,
        init ->
            call.nearby(
                call.initTarget(
                    Part.of(init, links).orElseThrow(), rendition, Objects.requireNonNull(config))),
        kbps);
    return media.isLive() || urls.contains("") || kbps == 0
        ? Adapted.ungraded(header)
        : Adapted.single(
            header,
            Offer.ours(
                1000L * kbps, () -> probes.of(call, listed, "").reel(), kbps, rendition, config));
  }

  private SegmentOrder order(Links links, List<Segment> listed, int at, boolean live, int wanted) {
    Segment segment = listed.get(at);
    Function<Resource, Part> part = resource -> Part.of(resource, links).orElseThrow();
    Part media = part.apply(segment.media());
    List<Part> known = new ArrayList<>();
    for (int back = at;
        known.size() < wanted
            && listed.get(back).continues()
            && Part.canFetch(listed.get(back - 1), links);
        back--) {
      known.add(0, part.apply(listed.get(back - 1).media()));
    }
    List<Part> previous = known;
    if (live && wanted > 0) {
      List<Part> remembered =
          predecessors
              .asMap()
              .merge(media, known, (old, now) -> old.size() > now.size() ? old : now);
      previous = remembered.subList(Math.max(0, remembered.size() - wanted), remembered.size());
    }
    boolean last =
        wanted > 0 && !live && (at + 1 == listed.size() || !listed.get(at + 1).continues());
    return new SegmentOrder(
        media,
        segment.init() == null ? null : part.apply(segment.init()),
        previous,
        null,
        segment.number(),
        segment.durationUs(),
        last);
  }
}
