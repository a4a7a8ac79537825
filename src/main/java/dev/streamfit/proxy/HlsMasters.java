package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.CodecFamilies;
import dev.streamfit.manifest.MasterPlaylist;
import dev.streamfit.manifest.MediaPlaylist;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.Playlist;
import dev.streamfit.proxy.segment.Plan;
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
final class HlsMasters {
  private static final int MOST_BELOW = 3;
  private static final int MOST_AUDIO_PROBES = 2;
  private static final String AAC = "mp4a.40.2";

  private final Origins origins;
  private final Fetcher fetcher;
  private final Probes probes;
  private final List<Integer> allowedKbps;
  private final boolean hasDefaultRate;

  HlsMasters(Origins origins, Fetcher fetcher, Probes probes, ProxyConfig config) {
    this.origins = origins;
    this.fetcher = fetcher;
    this.probes = probes;
    allowedKbps = config.ratesKbps;
    hasDefaultRate = config.defaultKbps.isPresent();
  }

  /** Edits the playlist. */
  Adapted adapt(Call call, Playlist playlist) {
    HlsVariables.requireAll(playlist);
    return new Edit(call, playlist).apply();
  }

  /** The work on one playlist. */
  private final class Edit {
    private final Call call;
    private final MasterPlaylist master;
    private final Map<String, String> variables;
    private final Links links;
    private final Map<String, Probes.Probe> opened = new HashMap<>();
    private final List<MasterPlaylist.Variant> videos;
    private final CodecFamilies families;

    Edit(Call call, Playlist playlist) {
      this.call = call;
      master = new MasterPlaylist(playlist);
      variables = playlist.variables();
      links = origins.linksFor(call);
      videos = videos(master, variant -> probe(variant.url()));
      families = new CodecFamilies(master.variants().stream().filter(videos::contains).toList());
    }

    Adapted apply() {
      videos.forEach(this::exemptFromDefaultRate);
      MasterPlaylist.Variant cheapest = sourceFor(0);
      int reservedKbps = kbps(soundOf(cheapest));
      Ladder ladder = new Ladder(allowedKbps, call.capKbps(), reservedKbps);
      List<Plan> plans = plans(ladder, cheapest);
      boolean inBand = call.request().isAuto() && isFragmented(cheapest);

      List<Offer> offers = new ArrayList<>();
      for (MasterPlaylist.Variant variant : videos) {
        if (ladder.admits(kbps(variant))) {
          offers.add(keep(variant, reservedKbps, inBand));
        } else {
          master.remove(variant);
        }
      }
      plans.forEach(plan -> offers.add(add(plan, inBand)));
      boolean nothingOfOurs =
          plans.isEmpty() && !call.request().isAuto() && !call.request().has(Grades.PARAMETER);
      return new Adapted(
          Adaptation.ladder(plans.size()),
          nothingOfOurs ? List.of() : offers,
          () -> probe(videos.get(videos.size() - 1).url()).reel());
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
                target -> master.redirect(variant, call.link(target, Map.of(HlsMedia.AS_IS, "1"))));
      }
    }

    /**
     * Unless a rate takes the best variant away, or the viewer has named one, none that would draw
     * players from it.
     */
    private List<Plan> plans(Ladder ladder, MasterPlaylist.Variant cheapest) {
      List<Integer> originKbps = videos.stream().map(HlsMasters::kbps).toList();
      boolean held = call.request().has(Request.KBPS);
      boolean careful =
          !(call.asked() && call.request().kbps() > 0)
              && originKbps.stream().allMatch(ladder::admits);
      boolean losesFamily = careful && families.wouldLoseAFamily(cheapest);
      List<Plan> all =
          losesFamily
              ? List.of()
              : ladder.climbOrKeep(
                  held, ladder.rungs(originKbps, MOST_BELOW), originKbps, originKbps, this::plan);
      List<Plan> harmless =
          all.stream().filter(plan -> !careful || !drawsPlayersAway(plan)).toList();
      if (!held && harmless.isEmpty() && (losesFamily || !all.isEmpty())) {
        throw new PassInstead(
            Obstacle.UNSUPPORTED,
            "players would take added H.264 in place of its better variants; ask with kbps");
      }
      return harmless;
    }

    /** Under {@code kbps=auto}, such a variant mixes the origin's parameter sets with ours. */
    private boolean isFragmented(MasterPlaylist.Variant variant) {
      try {
        return probe(variant.url()).isFragmented();
      } catch (PassInstead | HttpFailure | StreamfitException passesThrough) {
        return false;
      }
    }

    private Offer keep(MasterPlaylist.Variant variant, int reservedKbps, boolean inBand) {
      Map<String, String> parameters = parametersFor(variant, reservedKbps);
      Optional<String> target = links.targetOf(variant.url());
      if (!parameters.isEmpty() && target.isPresent()) {
        master.redirect(variant, call.link(target.get(), parameters));
        if (inBand) {
          master.markInBand(variant);
        }
      }
      return Offer.origins(
          variant.peakBitsPerSecond(),
          () -> probe(variant.url()).reel(),
          (int) Math.min(Request.HIGHEST_KBPS, variant.meanBitsPerSecond() / 1000) - reservedKbps,
          variant.size());
    }

    /** What the URL of one of the origin's own variants has to say. */
    private Map<String, String> parametersFor(MasterPlaylist.Variant variant, int reservedKbps) {
      if (!variant.mayBeH264()) {
        return Map.of();
      }
      Map<String, String> parameters = new TreeMap<>();
      if (call.request().isAuto()) {
        parameters.put(HlsMedia.KEEP_SIZE, Integer.toString(reservedKbps));
      }
      return call.request().isAuto() || hasDefaultRate
          ? call.following(HlsVariables.addTo(parameters, variables))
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
          .orElseThrow(() -> new PassInstead(Obstacle.FOREIGN));
    }

    private Probes.Probe probe(String url) {
      return opened.computeIfAbsent(url, this::open);
    }

    private Probes.Probe open(String url) {
      String target = links.targetOf(url).orElseThrow(() -> new PassInstead(Obstacle.FOREIGN));
      OriginManifest manifest =
          OriginManifest.of(fetcher.fetchManifest(call.viewer(), target), origins);
      call.respectNoTransform(manifest.forbidsTransform());
      Playlist playlist = manifest.playlist(variables);
      MediaPlaylist media = new MediaPlaylist(playlist);
      PassInstead.ifAny(media.obstacle());
      HlsVariables.requireAll(playlist);
      return probes.of(call, media.segments(), media.isLive() ? manifest.fetched().target() : "");
    }

    /** What the sound that is fetched apart from a variant takes. */
    private Bandwidth soundOf(MasterPlaylist.Variant variant) {
      return master.audioUrls(variant).stream()
          .limit(MOST_AUDIO_PROBES)
          .map(url -> probe(url).bandwidth())
          .max(Comparator.comparingLong(Bandwidth::peakBitsPerSecond))
          .orElse(Bandwidth.steady(0));
    }

    private Plan plan(int rung, int kbps) {
      MasterPlaylist.Variant source = sourceFor(rung);
      Probes.Probe probe = probe(source.url());
      int reservedKbps = kbps(soundOf(source));
      if (rung != call.capKbps() && rung - reservedKbps > probe.facts().meanKbps()) {
        throw new PassInstead(Obstacle.FITS, "its segments are far smaller than it declares");
      }
      return probe.plan(kbps, reservedKbps);
    }

    /** Encoded sound puts a variant into another family than its source's, unless that is AAC. */
    private boolean drawsPlayersAway(Plan plan) {
      MasterPlaylist.Variant source = sourceFor(plan.kbps());
      return families.wouldDisplace(plan.rendition().size(), 1000L * plan.kbps())
          || (plan.rendition().audioKbps() > 0
              && !source.otherCodecs().isEmpty()
              && !source.codecFamilies().contains("mp4a"));
    }

    private Offer add(Plan planned, boolean inBand) {
      MasterPlaylist.Variant source = sourceFor(planned.kbps());
      Probes.Probe probe = probe(source.url());
      // Players keep to one of avc1 and avc3, too.
      Plan plan = inBand || source.isAvc3() ? planned.inBand() : planned;
      Map<String, String> parameters =
          new TreeMap<>(
              Map.of(
                  Request.KBPS,
                  Integer.toString(plan.kbps()),
                  Product.RENDITION,
                  plan.rendition().toString()));
      if (probe.facts().fragmented()) {
        parameters.put(Product.CONFIG, plan.config().toString());
      }
      List<String> codecs = source.otherCodecs();
      if (plan.rendition().audioKbps() > 0) {
        codecs =
            Stream.concat(
                    Stream.of(AAC), codecs.stream().filter(codec -> codec.matches("wvtt|stpp.*")))
                .toList();
      }
      String link =
          call.link(
              links.targetOf(source.url()).orElseThrow(),
              call.following(HlsVariables.addTo(parameters, variables)));
      Bandwidth bandwidth = plan.bandwidth().plus(soundOf(source));
      master.add(source.attributes(), link, bandwidth, plan.traits(), codecs);
      return Offer.ours(
          bandwidth.peakBitsPerSecond(), probe::reel, plan.kbps(), plan.rendition(), plan.config());
    }
  }

  /** The variants with video, the cheapest first. */
  private static List<MasterPlaylist.Variant> videos(
      MasterPlaylist master, Function<MasterPlaylist.Variant, Probes.Probe> probe) {
    List<MasterPlaylist.Variant> videos =
        master.variants().stream()
            .filter(MasterPlaylist.Variant::mayHaveVideo)
            .sorted(Comparator.comparingInt(HlsMasters::kbps))
            .toList();
    if (videos.isEmpty()) {
      throw new PassInstead(Obstacle.UNSUPPORTED, "it has no video");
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
  private static boolean hasVideo(Supplier<Probes.Probe> probe) {
    try {
      probe.get().facts();
      return true;
    } catch (PassInstead | HttpFailure | StreamfitException e) {
      return PassInstead.because(e).obstacle() != Obstacle.UNSUPPORTED;
    }
  }
}
