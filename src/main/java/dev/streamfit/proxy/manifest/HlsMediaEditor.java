package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.source.OriginRendition;
import dev.streamfit.proxy.source.SegmentSequence;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Points one media playlist's segments at their adapted versions. */
public final class HlsMediaEditor {
  /** Marks an origin's variant that keeps its size. The value is its separate audio in kbit/s. */
  static final String KEEP_SIZE = "sf_keep";

  /** Marks an origin's variant that the operator's default rate does not apply to. */
  public static final String AS_IS = "sf_asis";

  private final RequestContext context;
  private final Request request;
  private final UrlMapper links;
  private final MediaPlaylist media;
  private final List<ManifestSegment> segments;
  private final boolean live;

  HlsMediaEditor(RequestContext context, HlsPlaylist playlist) {
    this.context = context;
    request = context.request();
    links = context.urlMapper();
    media = adaptable(playlist);
    segments = media.segments();
    live = context.node().playlists.isOrWasLive(request.path(), media.isLive());
  }

  /** Reads a media playlist, and refuses one that cannot be adapted. */
  static MediaPlaylist adaptable(HlsPlaylist playlist) {
    MediaPlaylist media = new MediaPlaylist(playlist);
    CannotAdapt.throwIfPresent(media.passThroughReason());
    HlsVariables.requireAll(playlist);
    return media;
  }

  AdaptedPlaylist adapt() {
    Optional<SoundRendition> sound = SegmentSpec.soundOf(request);
    if (sound.isPresent()) {
      redirect(SegmentLinks.of(context, sound.get()), sound.get().kbps());
      return AdaptedPlaylist.withoutQuality(AdaptationHeader.audio(sound.get().kbps()));
    }
    if (request.has(ResourceKind.RENDITION)) {
      Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
      CodecConfig config =
          request.find(ResourceKind.CONFIG, rendition.codec()::parseConfig).orElse(null);
      return relink(rendition, config, request.topKbps(), AdaptationHeader.of(rendition));
    }
    OriginRendition source =
        OriginRendition.sample(context, segments, live ? request.originTarget() : "");
    if (request.isAuto()) {
      return adaptForAuto(source);
    }
    int kbps = request.kbps();
    if (source.traits().peakKbps() > kbps) {
      RenditionPlan plan = source.plan(kbps, 0);
      return relink(
          plan.rendition(), plan.config(), kbps, AdaptationHeader.of(plan.choice(), kbps));
    }
    if (source.traits().fragmented() || !source.traits().independent()) {
      throw new CannotAdapt(PassThroughReason.FITS);
    }
    String header = AdaptationHeader.passThrough(PassThroughReason.FITS);
    return relink(source.copyIfFitsRendition(), null, kbps, header);
  }

  private AdaptedPlaylist adaptForAuto(OriginRendition source) {
    boolean fromMaster = request.has(KEEP_SIZE);
    int reservedKbps =
        request.find(KEEP_SIZE, text -> text.equals("0") ? 0 : Request.parseKbps(text)).orElse(0);
    int topKbps = AutoRates.topKbpsFor(source.traits().peakKbps() + reservedKbps);
    int plannedKbps =
        fromMaster ? topKbps : context.node().autoRates.plannedKbps(context.viewer(), live);
    boolean keepSize = plannedKbps >= source.traits().meanKbps() + reservedKbps;
    RenditionPlan plan =
        source.planVariableRate(keepSize ? topKbps : plannedKbps, reservedKbps, keepSize);
    // The master has declared in-band parameter sets for all its variants.
    CodecConfig config = (fromMaster ? plan.inBand() : plan).config();
    return relink(plan.rendition(), config, topKbps, AdaptationHeader.of(plan.rendition()));
  }

  private AdaptedPlaylist relink(
      Rendition rendition, @Nullable CodecConfig config, int kbps, String header) {
    boolean complete = redirect(SegmentLinks.of(context, rendition, config, kbps), kbps);
    if (media.isLive() || !complete || kbps == 0) {
      return AdaptedPlaylist.withoutQuality(header);
    }
    Supplier<SegmentSequence> source = () -> OriginRendition.sample(context, segments, "");
    return AdaptedPlaylist.single(
        header, OfferedRendition.added(1000L * kbps, source, kbps, rendition, config));
  }

  /** Returns whether every segment now leads to ours. */
  private boolean redirect(SegmentLinks targets, int kbps) {
    // A live segment's URL never changes, however long its list grows.
    boolean shortForm = !live && segments.size() > ShortLinks.LONG_LIST_SEGMENTS;
    // An init segment is replaced for all its segments or for none.
    Set<MediaResource> keptInits =
        segments.stream()
            .filter(
                each ->
                    !each.gap() && (!targets.replacesInit() || !OriginPart.canFetch(each, links)))
            .map(ManifestSegment::init)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
    List<String> urls = new ArrayList<>();
    List<String> playOrder = new ArrayList<>();
    for (int at = 0; at < segments.size(); at++) {
      ManifestSegment segment = segments.get(at);
      if (!OriginPart.canFetch(segment, links) || keptInits.contains(segment.init())) {
        urls.add("");
        continue;
      }
      SegmentSpec spec = targets.specOf(segments, at, live);
      urls.add(context.relativePath(targets.segment(spec, shortForm)));
      playOrder.add(targets.unsigned(spec));
    }
    context.node().playlists.rememberOrder(playOrder);
    media.redirect(
        urls, init -> context.relativePath(targets.init(OriginPart.require(init, links))), kbps);
    return !urls.contains("");
  }
}
