package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.hls.CodecFamilies;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.RenditionSampler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Adds renditions to a master playlist, and holds it to a rate. */
public final class HlsMasterPlaylists {
  private static final int MAX_RUNGS_BELOW = 3;
  private static final int MAX_SAMPLED_AUDIO_PLAYLISTS = 2;
  private static final String AAC = "mp4a.40.2";

  private final Origins origins;
  private final Fetcher fetcher;
  private final RenditionSampler sampler;
  private final List<Integer> allowedKbps;
  private final boolean hasDefaultRate;

  public HlsMasterPlaylists(
      Origins origins, Fetcher fetcher, RenditionSampler probes, ProxyConfig config) {
    this.origins = origins;
    this.fetcher = fetcher;
    this.sampler = probes;
    allowedKbps = config.ratesKbps;
    hasDefaultRate = config.defaultKbps.isPresent();
  }

  /** Edits the playlist. */
  AdaptedPlaylist adapt(RequestContext call, HlsPlaylist playlist) {
    HlsVariables.requireAll(playlist);
    return new MasterEditor(call, playlist).apply();
  }

  /** The work on one playlist. */
  private final class MasterEditor {
    private final RequestContext context;
    private final MasterPlaylist master;
    private final Map<String, String> variables;
    private final UrlMapper links;
    private final Map<String, RenditionSampler.SampledRendition> opened = new HashMap<>();
    private final List<MasterPlaylist.Variant> videos;
    private final CodecFamilies families;

    MasterEditor(RequestContext call, HlsPlaylist playlist) {
      this.context = call;
      master = new MasterPlaylist(playlist);
      variables = playlist.variables();
      links = origins.linksFor(call);
      videos = videos(master, variant -> sample(variant.url()));
      families = new CodecFamilies(master.variants().stream().filter(videos::contains).toList());
    }

    AdaptedPlaylist apply() {
      videos.forEach(this::exemptFromDefaultRate);
      MasterPlaylist.Variant cheapest = sourceFor(0);
      int reservedKbps = kbps(audioBandwidth(cheapest));
      Ladder ladder = new Ladder(allowedKbps, context.capKbps(), reservedKbps);
      List<RenditionPlan> plans = plans(ladder, cheapest);
      boolean inBand = context.request().isAuto() && isFragmented(cheapest);

      List<OfferedRendition> offers = new ArrayList<>();
      for (MasterPlaylist.Variant variant : videos) {
        if (ladder.admits(kbps(variant))) {
          offers.add(keep(variant, reservedKbps, inBand));
        } else {
          master.remove(variant);
        }
      }
      plans.forEach(plan -> offers.add(add(plan, inBand)));
      boolean nothingOfOurs =
          plans.isEmpty()
              && !context.request().isAuto()
              && !context.request().has(QualityReporter.PARAMETER);
      return new AdaptedPlaylist(
          AdaptationHeader.ladder(plans.size()),
          nothingOfOurs ? List.of() : offers,
          () -> sample(videos.get(videos.size() - 1).url()).sequence());
    }

    /**
     * It would turn another codec into H.264, under the old CODECS. This holds even if nothing can
     * be added.
     */
    private void exemptFromDefaultRate(MasterPlaylist.Variant variant) {
      if (hasDefaultRate && !variant.mayBeH264()) {
        links
            .targetOf(variant.url())
            .ifPresent(
                target ->
                    master.redirect(
                        variant, context.link(target, Map.of(HlsMediaPlaylists.AS_IS, "1"))));
      }
    }

    /**
     * Unless a rate takes the best variant away, or the viewer has named one, none that would draw
     * players from it.
     */
    private List<RenditionPlan> plans(Ladder ladder, MasterPlaylist.Variant cheapest) {
      List<Integer> originKbps = videos.stream().map(HlsMasterPlaylists::kbps).toList();
      boolean held = context.request().has(Request.KBPS);
      boolean careful =
          !(context.explicit() && context.request().kbps() > 0)
              && originKbps.stream().allMatch(ladder::admits);
      boolean losesFamily = careful && families.wouldChangeStartFamily(cheapest);
      List<RenditionPlan> all =
          losesFamily
              ? List.of()
              : ladder.planRungsOrKeepOrigin(
                  held,
                  ladder.rungs(originKbps, MAX_RUNGS_BELOW),
                  originKbps,
                  originKbps,
                  this::plan);
      List<RenditionPlan> harmless =
          all.stream().filter(plan -> !careful || !drawsPlayersAway(plan)).toList();
      if (!held && harmless.isEmpty() && (losesFamily || !all.isEmpty())) {
        throw new CannotAdapt(
            PassThroughReason.UNSUPPORTED,
            "players would take added H.264 in place of its better variants; ask with kbps");
      }
      return harmless;
    }

    /** Under {@code kbps=auto}, such a variant mixes the origin's parameter sets with ours. */
    private boolean isFragmented(MasterPlaylist.Variant variant) {
      try {
        return sample(variant.url()).isFragmented();
      } catch (CannotAdapt | HttpFailure | StreamfitException passesThrough) {
        return false;
      }
    }

    private OfferedRendition keep(
        MasterPlaylist.Variant variant, int reservedKbps, boolean inBand) {
      Map<String, String> parameters = parametersFor(variant, reservedKbps);
      Optional<String> target = links.targetOf(variant.url());
      if (!parameters.isEmpty() && target.isPresent()) {
        master.redirect(variant, context.link(target.get(), parameters));
        if (inBand) {
          master.markAvc3(variant);
        }
      }
      return OfferedRendition.original(
          variant.peakBitsPerSecond(),
          () -> sample(variant.url()).sequence(),
          (int) Math.min(Request.MAX_KBPS, variant.meanBitsPerSecond() / 1000) - reservedKbps,
          variant.size());
    }

    /** What the URL of one of the origin's own variants has to say. */
    private Map<String, String> parametersFor(MasterPlaylist.Variant variant, int reservedKbps) {
      if (!variant.mayBeH264()) {
        return Map.of();
      }
      Map<String, String> parameters = new TreeMap<>();
      if (context.request().isAuto()) {
        parameters.put(HlsMediaPlaylists.KEEP_SIZE, Integer.toString(reservedKbps));
      }
      return context.request().isAuto() || hasDefaultRate
          ? context.keepAuto(HlsVariables.addTo(parameters, variables))
          : parameters;
    }

    /**
     * The cheapest variant above a rate: H.264 if possible, since players keep to one codec's
     * family.
     */
    private MasterPlaylist.Variant sourceFor(int kbps) {
      return videos.stream()
          .filter(variant -> kbps(variant) > kbps && links.targetOf(variant.url()).isPresent())
          .min(Comparator.comparing(variant -> !variant.mayBeH264()))
          .orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
    }

    private RenditionSampler.SampledRendition sample(String url) {
      return opened.computeIfAbsent(url, this::open);
    }

    private RenditionSampler.SampledRendition open(String url) {
      String target =
          links.targetOf(url).orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
      OriginManifest manifest =
          OriginManifest.of(fetcher.fetchManifest(context.viewer(), target), origins);
      context.respectNoTransform(manifest.forbidsTransform());
      HlsPlaylist playlist = manifest.playlist(variables);
      MediaPlaylist media = new MediaPlaylist(playlist);
      CannotAdapt.throwIfPresent(media.passThroughReason());
      HlsVariables.requireAll(playlist);
      return sampler.sample(
          context, media.segments(), media.isLive() ? manifest.fetched().target() : "");
    }

    /** What the sound that is fetched apart from a variant takes. */
    private Bandwidth audioBandwidth(MasterPlaylist.Variant variant) {
      return master.audioUrls(variant).stream()
          .limit(MAX_SAMPLED_AUDIO_PLAYLISTS)
          .map(url -> sample(url).bandwidth())
          .max(Comparator.comparingLong(Bandwidth::peakBitsPerSecond))
          .orElse(Bandwidth.steady(0));
    }

    private RenditionPlan plan(int rung, int kbps) {
      MasterPlaylist.Variant source = sourceFor(rung);
      RenditionSampler.SampledRendition probe = sample(source.url());
      int reservedKbps = kbps(audioBandwidth(source));
      if (rung != context.capKbps() && rung - reservedKbps > probe.traits().meanKbps()) {
        throw new CannotAdapt(
            PassThroughReason.FITS, "its segments are far smaller than it declares");
      }
      return probe.plan(kbps, reservedKbps);
    }

    /** Encoded sound puts a variant into another family than its source's, unless that is AAC. */
    private boolean drawsPlayersAway(RenditionPlan plan) {
      MasterPlaylist.Variant source = sourceFor(plan.kbps());
      return families.wouldDisplace(plan.rendition().size(), 1000L * plan.kbps())
          || (plan.rendition().audioKbps() > 0
              && !source.otherCodecs().isEmpty()
              && !source.codecFamilies().contains("mp4a"));
    }

    private OfferedRendition add(RenditionPlan planned, boolean inBand) {
      MasterPlaylist.Variant source = sourceFor(planned.kbps());
      RenditionSampler.SampledRendition probe = sample(source.url());
      // Players keep to one of avc1 and avc3, too.
      RenditionPlan plan = inBand || source.isAvc3() ? planned.inBand() : planned;
      Map<String, String> parameters =
          new TreeMap<>(
              Map.of(
                  Request.KBPS,
                  Integer.toString(plan.kbps()),
                  ResourceKind.RENDITION,
                  plan.rendition().toString()));
      if (probe.traits().fragmented()) {
        parameters.put(ResourceKind.CONFIG, plan.config().toString());
      }
      List<String> codecs = source.otherCodecs();
      if (plan.rendition().audioKbps() > 0) {
        codecs =
            Stream.concat(
                    Stream.of(AAC), codecs.stream().filter(codec -> codec.matches("wvtt|stpp.*")))
                .toList();
      }
      String link =
          context.link(
              links.targetOf(source.url()).orElseThrow(),
              context.keepAuto(HlsVariables.addTo(parameters, variables)));
      Bandwidth bandwidth = plan.bandwidth().plus(audioBandwidth(source));
      master.add(source.attributes(), link, bandwidth, plan.traits(), codecs);
      return OfferedRendition.added(
          bandwidth.peakBitsPerSecond(),
          probe::sequence,
          plan.kbps(),
          plan.rendition(),
          plan.config());
    }
  }

  /** The variants with video, the cheapest first. */
  private static List<MasterPlaylist.Variant> videos(
      MasterPlaylist master,
      Function<MasterPlaylist.Variant, RenditionSampler.SampledRendition> probe) {
    List<MasterPlaylist.Variant> videos =
        master.variants().stream()
            .filter(MasterPlaylist.Variant::mayHaveVideo)
            .sorted(Comparator.comparingInt(HlsMasterPlaylists::kbps))
            .toList();
    if (videos.isEmpty()) {
      throw new CannotAdapt(PassThroughReason.UNSUPPORTED, "it has no video");
    }
    boolean firstIsSound =
        videos.size() > 1
            && videos.get(0).attributes().get("CODECS").isEmpty()
            && videos.get(0).attributes().get("RESOLUTION").isEmpty()
            && !hasVideo(() -> probe.apply(videos.get(0)));
    return videos.subList(firstIsSound ? 1 : 0, videos.size());
  }

  private static int kbps(Bandwidth sound) {
    return (int) Math.ceil(sound.peakBitsPerSecond() / 1000.0);
  }

  private static int kbps(MasterPlaylist.Variant variant) {
    return (int) Math.min(Integer.MAX_VALUE, (variant.peakBitsPerSecond() + 999) / 1000);
  }

  /** Old playlists list a variant with sound alone, and nothing to tell it by. */
  private static boolean hasVideo(Supplier<RenditionSampler.SampledRendition> probe) {
    try {
      probe.get().traits();
      return true;
    } catch (CannotAdapt | HttpFailure | StreamfitException e) {
      return CannotAdapt.from(e).obstacle() != PassThroughReason.UNSUPPORTED;
    }
  }
}
