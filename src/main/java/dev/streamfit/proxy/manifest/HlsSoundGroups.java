package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.manifest.hls.AudioGroup;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist.Variant;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * The encoded sound that the variants added to a master playlist have in place of their sources'
 * separate sound. The origin's variants keep theirs.
 */
final class HlsSoundGroups {
  private final RequestContext context;
  private final HlsPlaylist playlist;
  private final SoundRendition rendition;
  private final Function<String, MediaPlaylist> playlists;
  private final Map<AudioGroup, Optional<List<SoundPlan>>> plans = new HashMap<>();
  private final Map<AudioGroup, AudioGroup> added = new HashMap<>();

  /** The function fetches a media playlist, and refuses one that cannot be adapted. */
  HlsSoundGroups(
      RequestContext context,
      HlsPlaylist playlist,
      SoundRendition rendition,
      Function<String, MediaPlaylist> playlists) {
    this.context = context;
    this.playlist = playlist;
    this.rendition = rendition;
    this.playlists = playlists;
  }

  /** What the encoded sound takes. Empty unless every language of the source's can be encoded. */
  Optional<Bandwidth> bandwidth(Variant source) {
    return plans(AudioGroup.of(playlist, source))
        .map(
            all ->
                Bandwidth.steady(
                    1000L * all.stream().mapToInt(SoundPlan::kbps).max().orElseThrow()));
  }

  private Optional<List<SoundPlan>> plans(AudioGroup group) {
    return plans.computeIfAbsent(
        group,
        unused ->
            SoundPlan.ifPossible(
                () ->
                    Optional.of(group)
                        .filter(
                            each -> each.isAllApart() && each.urls().size() <= SoundPlan.MAX_TRACKS)
                        .map(each -> each.urls().stream().map(this::plan).toList())));
  }

  private SoundPlan plan(String url) {
    return SoundPlan.of(context, playlists.apply(url).segments(), rendition);
  }

  /** A source's attributes with the encoded group, which is added at its first use. */
  AttributeList attributesFor(Variant source) {
    return added
        .computeIfAbsent(AudioGroup.of(playlist, source), this::add)
        .assignTo(source.attributes());
  }

  private AudioGroup add(AudioGroup group) {
    Map<String, String> parameters = HlsVariables.addTo(new TreeMap<>(), playlist.variables());
    parameters.put(Request.KBPS, Integer.toString(context.request().kbps()));
    parameters.put(ResourceKind.RENDITION, rendition.toString());
    List<SoundPlan> planned = plans(group).orElseThrow();
    List<String> urls = group.urls();
    List<AudioGroup.Replacement> replacements = new ArrayList<>();
    for (int at = 0; at < urls.size(); at++) {
      String link =
          context.link(context.urlMapper().targetOf(urls.get(at)).orElseThrow(), parameters);
      replacements.add(
          new AudioGroup.Replacement(
              link, planned.get(at).channels(), planned.get(at).sampleRateHz()));
    }
    return group.addCopy("-fit" + rendition.kbps(), replacements);
  }

  /** Removes the origin's groups that have been replaced for every variant that is left. */
  void removeUnused(List<Variant> origins) {
    if (!added.isEmpty()) {
      origins.forEach(variant -> AudioGroup.of(playlist, variant).removeIfUnused());
    }
  }
}
