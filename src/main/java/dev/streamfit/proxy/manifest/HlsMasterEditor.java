package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.manifest.hls.CodecFamilies;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist.Variant;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.OriginRendition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Adds variants to one master playlist, and removes those that are over the viewer's rate. */
final class HlsMasterEditor {
  /** A chosen value: each costs a few downloads, and a group's languages seldom differ in rate. */
  private static final int MAX_SAMPLED_AUDIO_PLAYLISTS = 2;

  private final RequestContext context;
  private final Request request;
  private final MasterPlaylist master;
  private final Map<String, String> variables;
  private final UrlMapper links;
  private final boolean hasDefaultRate;
  private final Map<String, OriginRendition> sampled = new HashMap<>();
  private final Map<String, OriginRendition> sampledAudio = new HashMap<>();
  private final List<Variant> videos;
  private final CodecFamilies families;
  private Optional<HlsSoundGroups> sound = Optional.empty();

  HlsMasterEditor(RequestContext context, HlsPlaylist playlist) {
    HlsVariables.requireAll(playlist);
    this.context = context;
    request = context.request();
    master = new MasterPlaylist(playlist);
    variables = playlist.variables();
    links = context.urlMapper();
    hasDefaultRate = context.node().config.defaultKbps.isPresent();
    videos = videosByRate();
    families = new CodecFamilies(master.variants().stream().filter(videos::contains).toList());
  }

  AdaptedPlaylist adapt() {
    videos.forEach(this::exemptFromDefaultRate);
    Variant cheapest = sourceFor(0);
    int reservedKbps = kbps(audioBandwidth(cheapest));
    sound = soundGroups(cheapest);
    Ladder ladder = Ladder.of(context, kbps(addedAudioBandwidth(cheapest)));
    List<RenditionPlan> plans = plans(ladder, cheapest);
    boolean inBand = request.isAuto() && hasInitSegment(cheapest);
    List<OfferedRendition> offered = new ArrayList<>();
    for (Variant variant : videos) {
      if (ladder.admits(kbps(variant))) {
        offered.add(keep(variant, reservedKbps, inBand));
      } else {
        master.remove(variant);
      }
    }
    plans.forEach(plan -> offered.add(add(plan, inBand)));
    sound.ifPresent(groups -> groups.removeUnused(videos));
    boolean hasSideFile = !plans.isEmpty() || request.isAuto() || request.has(Request.QUALITY);
    return new AdaptedPlaylist(
        AdaptationHeader.ladder(plans.size()),
        hasSideFile ? offered : List.of(),
        () -> sample(videos.get(videos.size() - 1).url()));
  }

  /**
   * Empty if added variants share the origin's separate sound: it is cheap, or all variants fit.
   * Players keep to one audio codec, so another than AAC is replaced only where no variant stays.
   */
  private Optional<HlsSoundGroups> soundGroups(Variant cheapest) {
    long admitted = videos.stream().filter(variant -> kbps(variant) <= request.kbps()).count();
    boolean aac = cheapest.otherCodecs().isEmpty() || cheapest.codecFamilies().contains("mp4a");
    return SoundRendition.within(request.kbps(), audioBandwidth(cheapest).meanBitsPerSecond())
        .filter(unused -> admitted < videos.size() && (aac || admitted == 0))
        .map(
            rendition ->
                new HlsSoundGroups(
                    context, master.playlist(), rendition, url -> mediaPlaylist(fetch(url))))
        .filter(groups -> groups.bandwidth(cheapest).isPresent());
  }

  private Optional<Bandwidth> encodedAudioBandwidth(Variant source) {
    return sound.flatMap(groups -> groups.bandwidth(source));
  }

  /** Of the separate audio of a variant that is made from this one. */
  private Bandwidth addedAudioBandwidth(Variant source) {
    return encodedAudioBandwidth(source).orElseGet(() -> audioBandwidth(source));
  }

  /** The variants with video, the cheapest first. */
  private List<Variant> videosByRate() {
    List<Variant> found =
        master.variants().stream()
            .filter(Variant::mayHaveVideo)
            .sorted(Comparator.comparingInt(HlsMasterEditor::kbps))
            .toList();
    if (found.isEmpty()) {
      throw new CannotAdapt(PassThroughReason.UNSUPPORTED, "it has no video");
    }
    return found.subList(found.size() > 1 && isUnmarkedAudio(found.get(0)) ? 1 : 0, found.size());
  }

  /** Old playlists list an audio-only variant with no attribute that says so. */
  private boolean isUnmarkedAudio(Variant variant) {
    try {
      if (Stream.of("CODECS", "RESOLUTION")
          .allMatch(name -> variant.attributes().get(name).isEmpty())) {
        sample(variant.url()).traits();
      }
      return false;
    } catch (CannotAdapt | HttpFailure | StreamfitException e) {
      return CannotAdapt.from(e).reason() == PassThroughReason.UNSUPPORTED;
    }
  }

  /** The default rate would turn another codec into H.264, while CODECS still names the other. */
  private void exemptFromDefaultRate(Variant variant) {
    if (hasDefaultRate && !variant.mayBeH264()) {
      relink(variant, Map.of(HlsMediaEditor.AS_IS, "1"));
    }
  }

  /** False if the variant is on another host. */
  private boolean relink(Variant variant, Map<String, String> parameters) {
    Optional<String> target = links.targetOf(variant.url());
    target.ifPresent(found -> master.redirect(variant, context.link(found, parameters)));
    return target.isPresent();
  }

  /**
   * The renditions to add. None may draw players away from the origin's better variants, unless the
   * viewer has named a rate or a cap removes the best variant anyway.
   */
  private List<RenditionPlan> plans(Ladder ladder, Variant cheapest) {
    List<Integer> originKbps = videos.stream().map(HlsMasterEditor::kbps).toList();
    boolean hasRate = request.has(Request.KBPS);
    boolean protectsOrigin =
        !(context.explicit() && request.kbps() > 0) && originKbps.stream().allMatch(ladder::admits);
    boolean losesFamily = protectsOrigin && families.wouldChangeStartFamily(cheapest);
    List<RenditionPlan> all =
        losesFamily
            ? List.of()
            : ladder.extend(
                hasRate, withEncodedSound(originKbps, ladder, cheapest), true, this::plan);
    List<RenditionPlan> harmless =
        all.stream().filter(plan -> !protectsOrigin || !drawsPlayersAway(plan)).toList();
    if (!hasRate && harmless.isEmpty() && (losesFamily || !all.isEmpty())) {
      throw new CannotAdapt(
          PassThroughReason.UNSUPPORTED,
          "players would take added H.264 in place of its better variants; ask with kbps");
    }
    return harmless;
  }

  /** A variant that stays counts as what its picture would take beside the encoded sound. */
  private List<Integer> withEncodedSound(
      List<Integer> originKbps, Ladder ladder, Variant cheapest) {
    int savedKbps = kbps(audioBandwidth(cheapest)) - ladder.reservedKbps();
    return originKbps.stream()
        .map(kbps -> ladder.admits(kbps) && kbps > savedKbps ? kbps - savedKbps : kbps)
        .toList();
  }

  /** Under {@code kbps=auto}, such a variant mixes the origin's parameter sets with ours. */
  private boolean hasInitSegment(Variant variant) {
    try {
      return sample(variant.url()).hasInitSegment();
    } catch (CannotAdapt | HttpFailure | StreamfitException passesThrough) {
      return false;
    }
  }

  /** Keeps one of the origin's variants, with the parameters that its playlist will need. */
  private OfferedRendition keep(Variant variant, int reservedKbps, boolean inBand) {
    Map<String, String> parameters = new TreeMap<>();
    if (request.isAuto()) {
      parameters.put(HlsMediaEditor.KEEP_SIZE, Integer.toString(reservedKbps));
    }
    if (request.isAuto() || hasDefaultRate) {
      context.keepAuto(HlsVariables.addTo(parameters, variables));
    }
    if (variant.mayBeH264() && !parameters.isEmpty() && relink(variant, parameters) && inBand) {
      master.markAvc3(variant);
    }
    int kbps = (int) Math.min(Request.MAX_KBPS, variant.meanBitsPerSecond() / 1000) - reservedKbps;
    return OfferedRendition.original(
        variant.peakBitsPerSecond(), () -> sample(variant.url()), kbps, variant.size());
  }

  /** The cheapest variant above a rate: H.264 if possible, since players keep to one codec. */
  private Variant sourceFor(int kbps) {
    return videos.stream()
        .filter(variant -> kbps(variant) > kbps && links.targetOf(variant.url()).isPresent())
        .min(Comparator.comparing(variant -> !variant.mayBeH264()))
        .orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
  }

  private OriginRendition sample(String url) {
    return sampled.computeIfAbsent(url, unused -> open(url, all -> all));
  }

  private OriginManifest fetch(String url) {
    String target =
        links.targetOf(url).orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
    OriginManifest manifest = OriginManifest.of(context, context.fetchManifest(target));
    context.respectNoTransform(manifest.forbidsTransform());
    return manifest;
  }

  private MediaPlaylist mediaPlaylist(OriginManifest manifest) {
    return HlsMediaEditor.adaptable(manifest.playlist(variables));
  }

  private OriginRendition open(String url, UnaryOperator<List<ManifestSegment>> candidates) {
    OriginManifest manifest = fetch(url);
    MediaPlaylist media = mediaPlaylist(manifest);
    String liveName = media.isLive() ? manifest.fetched().target() : "";
    return OriginRendition.sample(context, candidates.apply(media.segments()), liveName);
  }

  /** Sound often ends on a segment of a frame or two, which is nearly all container. */
  private static List<ManifestSegment> withoutShortEnd(List<ManifestSegment> segments) {
    int last = segments.size() - 1;
    boolean isShort =
        last > 0 && segments.get(last).durationUs() < segments.get(last - 1).durationUs() / 2;
    return isShort ? segments.subList(0, last) : segments;
  }

  /** Of the audio that a player fetches separately with this variant. */
  private Bandwidth audioBandwidth(Variant variant) {
    return master.audioUrls(variant).stream()
        .limit(MAX_SAMPLED_AUDIO_PLAYLISTS)
        .map(
            url ->
                sampledAudio
                    .computeIfAbsent(url, unused -> open(url, HlsMasterEditor::withoutShortEnd))
                    .bandwidth())
        .max(Comparator.comparingLong(Bandwidth::peakBitsPerSecond))
        .orElse(Bandwidth.steady(0));
  }

  private RenditionPlan plan(int rungKbps, int kbps) {
    Variant variant = sourceFor(rungKbps);
    OriginRendition source = sample(variant.url());
    int reservedKbps = kbps(addedAudioBandwidth(variant));
    if (rungKbps != context.capKbps() && rungKbps - reservedKbps > source.traits().meanKbps()) {
      throw new CannotAdapt(
          PassThroughReason.FITS, "its segments are far smaller than it declares");
    }
    return source.plan(kbps, reservedKbps);
  }

  /** Encoding the audio moves a variant to another codec family, unless its source has AAC. */
  private boolean drawsPlayersAway(RenditionPlan plan) {
    Variant source = sourceFor(plan.kbps());
    return families.wouldDisplace(plan.rendition().size(), 1000L * plan.kbps())
        || (plan.rendition().audioKbps() > 0
            && !source.otherCodecs().isEmpty()
            && !source.codecFamilies().contains("mp4a"));
  }

  private OfferedRendition add(RenditionPlan planned, boolean inBand) {
    Variant variant = sourceFor(planned.kbps());
    OriginRendition source = sample(variant.url());
    // Players do not switch between avc1 and avc3 either.
    RenditionPlan plan = inBand || variant.isAvc3() ? planned.inBand() : planned;
    Map<String, String> parameters = HlsVariables.addTo(new TreeMap<>(), variables);
    parameters.put(Request.KBPS, Integer.toString(plan.kbps()));
    parameters.put(ResourceKind.RENDITION, plan.rendition().toString());
    if (source.traits().fragmented()) {
      parameters.put(ResourceKind.CONFIG, plan.config().toString());
    }
    List<String> codecs = new ArrayList<>(variant.otherCodecs());
    boolean encodedApart = encodedAudioBandwidth(variant).isPresent();
    if (plan.rendition().audioKbps() > 0 || encodedApart) {
      codecs.removeIf(codec -> !codec.matches("wvtt|stpp.*"));
      codecs.add(0, SoundRendition.CODEC);
    }
    String link =
        context.link(links.targetOf(variant.url()).orElseThrow(), context.keepAuto(parameters));
    Bandwidth bandwidth = plan.bandwidth().plus(addedAudioBandwidth(variant));
    AttributeList inherited =
        encodedApart ? sound.orElseThrow().attributesFor(variant) : variant.attributes();
    master.add(inherited, link, bandwidth, plan.traits(), codecs);
    return OfferedRendition.added(
        bandwidth.peakBitsPerSecond(), () -> source, plan.kbps(), plan.rendition(), plan.config());
  }

  private static int kbps(Bandwidth audio) {
    return Ladder.kbps(audio.peakBitsPerSecond());
  }

  private static int kbps(Variant variant) {
    return Ladder.kbps(variant.peakBitsPerSecond());
  }
}
