package dev.streamfit.proxy.manifest;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.request.UrlSigner;
import dev.streamfit.proxy.serve.OriginSegmentJobs;
import dev.streamfit.proxy.source.RenditionSampler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Points a media playlist's segments at their adapted versions. */
public final class HlsMediaPlaylists {
  /** On a master's own variant, which keeps its size: the kbit/s of sound that is fetched apart. */
  static final String KEEP_SIZE = "sf_keep";

  /** On a master's own variant that the operator's default rate does not apply to. */
  public static final String AS_IS = "sf_asis";

  private static final int REMEMBERED_PREDECESSORS = 20_000;
  private static final int REMEMBERED_LIVE_PATHS = 20_000;

  private final Origins origins;
  private final RenditionSampler sampler;
  private final OriginSegmentJobs segments;
  private final AutoRates auto;

  /** A live segment's URL must stay the same when the one before it has left the playlist. */
  private final Cache<OriginPart, List<OriginPart>> predecessors =
      Caffeine.newBuilder().maximumSize(REMEMBERED_PREDECESSORS).executor(Runnable::run).build();

  /** Nor may it change when the playlist ends, for as long as players may be reloading that. */
  private final Cache<String, Boolean> recentlyLive =
      Caffeine.newBuilder()
          .maximumSize(REMEMBERED_LIVE_PATHS)
          .expireAfterWrite(Duration.ofMinutes(1))
          .executor(Runnable::run)
          .build();

  public HlsMediaPlaylists(
      Origins origins, RenditionSampler probes, OriginSegmentJobs segments, AutoRates auto) {
    this.auto = auto;
    this.origins = origins;
    this.sampler = probes;
    this.segments = segments;
  }

  /** Edits the playlist for the rate that the call asks for. */
  AdaptedPlaylist adapt(RequestContext call, HlsPlaylist playlist) {
    MediaPlaylist media = new MediaPlaylist(playlist);
    CannotAdapt.throwIfPresent(media.passThroughReason());
    HlsVariables.requireAll(playlist);
    Request request = call.request();
    if (request.has(ResourceKind.RENDITION)) {
      Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
      AvcConfig config =
          request.has(ResourceKind.CONFIG)
              ? request.get(ResourceKind.CONFIG, AvcConfig::parse)
              : null;
      return relinkSegments(
          call, media, rendition, config, request.topKbps(), AdaptationHeader.of(rendition));
    }
    RenditionSampler.SampledRendition probe =
        sampler.sample(
            call, media.segments(), isOrWasLive(call, media) ? request.originTarget() : "");
    if (request.isAuto()) {
      return adaptForAuto(call, media, probe);
    }
    if (probe.traits().peakKbps() > request.kbps()) {
      RenditionPlan plan = probe.plan(request.kbps(), 0);
      return relinkSegments(
          call,
          media,
          plan.rendition(),
          plan.config(),
          request.kbps(),
          AdaptationHeader.of(plan.choice(), request.kbps()));
    }
    if (probe.traits().fragmented() || !probe.traits().independent()) {
      throw new CannotAdapt(PassThroughReason.FITS);
    }
    return relinkSegments(
        call,
        media,
        probe.trimmedRendition(),
        null,
        request.kbps(),
        new CannotAdapt(PassThroughReason.FITS).header());
  }

  private boolean isOrWasLive(RequestContext call, MediaPlaylist media) {
    if (media.isLive()) {
      recentlyLive.put(call.request().path(), true);
    }
    return media.isLive() || recentlyLive.getIfPresent(call.request().path()) != null;
  }

  private AdaptedPlaylist adaptForAuto(
      RequestContext call, MediaPlaylist media, RenditionSampler.SampledRendition probe) {
    Request request = call.request();
    int reservedKbps =
        request.has(KEEP_SIZE)
            ? request.get(KEEP_SIZE, text -> text.equals("0") ? 0 : Request.parseKbps(text))
            : 0;
    int topKbps = AutoRates.topKbpsFor(probe.traits().peakKbps() + reservedKbps);
    int plannedKbps =
        request.has(KEEP_SIZE) ? topKbps : auto.plannedKbps(call, isOrWasLive(call, media));
    boolean keepSize = plannedKbps >= probe.traits().meanKbps() + reservedKbps;
    RenditionPlan plan =
        probe.planVariableRate(keepSize ? topKbps : plannedKbps, reservedKbps, keepSize);
    if (request.has(KEEP_SIZE)) {
      // The master has said so of all its variants, without looking at each.
      plan = plan.inBand();
    }
    return relinkSegments(
        call,
        media,
        plan.rendition(),
        plan.config(),
        topKbps,
        AdaptationHeader.of(plan.rendition()));
  }

  private AdaptedPlaylist relinkSegments(
      RequestContext call,
      MediaPlaylist media,
      Rendition rendition,
      @Nullable AvcConfig config,
      int kbps,
      String header) {
    List<ManifestSegment> listed = media.segments();
    boolean live = isOrWasLive(call, media);
    // A live segment's URL never changes, however long its list grows.
    boolean longList = !live && listed.size() > ShortLinks.LONG_LIST_SEGMENTS;
    UrlMapper links = origins.linksFor(call);
    // An init segment is replaced for all its segments or for none.
    Set<MediaResource> staying =
        listed.stream()
            .filter(each -> !each.gap() && (config == null || !OriginPart.canFetch(each, links)))
            .map(ManifestSegment::init)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
    List<String> urls = new ArrayList<>();
    List<String> inOrder = new ArrayList<>();
    for (int at = 0; at < listed.size(); at++) {
      ManifestSegment segment = listed.get(at);
      if (!OriginPart.canFetch(segment, links) || staying.contains(segment.init())) {
        urls.add("");
        continue;
      }
      SegmentSpec order = specOf(links, listed, at, live, rendition.predecessors());
      urls.add(call.relativePath(call.segmentTarget(rendition, kbps, order, longList)));
      inOrder.add(
          UrlSigner.NONE.link(
              order.media().target(), call.segmentParameters(rendition, kbps, order), 0));
    }
    segments.noteOrder(inOrder);
    media.redirect(
        urls,
        init ->
            call.relativePath(
                call.initTarget(
                    OriginPart.of(init, links).orElseThrow(),
                    rendition,
                    Objects.requireNonNull(config))),
        kbps);
    return media.isLive() || urls.contains("") || kbps == 0
        ? AdaptedPlaylist.withoutQuality(header)
        : AdaptedPlaylist.single(
            header,
            OfferedRendition.added(
                1000L * kbps,
                () -> sampler.sample(call, listed, "").sequence(),
                kbps,
                rendition,
                config));
  }

  private SegmentSpec specOf(
      UrlMapper links, List<ManifestSegment> listed, int at, boolean live, int wanted) {
    ManifestSegment segment = listed.get(at);
    Function<MediaResource, OriginPart> part =
        resource -> OriginPart.of(resource, links).orElseThrow();
    OriginPart media = part.apply(segment.media());
    List<OriginPart> known = new ArrayList<>();
    for (int back = at;
        known.size() < wanted
            && listed.get(back).continuous()
            && OriginPart.canFetch(listed.get(back - 1), links);
        back--) {
      known.add(0, part.apply(listed.get(back - 1).media()));
    }
    List<OriginPart> previous = known;
    if (live && wanted > 0) {
      List<OriginPart> remembered =
          predecessors
              .asMap()
              .merge(media, known, (old, now) -> old.size() > now.size() ? old : now);
      previous = remembered.subList(Math.max(0, remembered.size() - wanted), remembered.size());
    }
    boolean last =
        wanted > 0 && !live && (at + 1 == listed.size() || !listed.get(at + 1).continuous());
    return new SegmentSpec(
        media,
        segment.init() == null ? null : part.apply(segment.init()),
        previous,
        null,
        segment.number(),
        segment.durationUs(),
        last);
  }
}
