package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.dash.AudioAdaptationSet;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ShortLinks;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans encoded sound for the audio sets of one MPD that would take over a quarter of the viewer's
 * rate, and puts it in their place.
 */
final class DashSoundEditor {
  /** The most segments that are listed in all. Chosen to keep the MPD to a few megabytes. */
  private static final int MAX_LISTED_SEGMENTS = 20_000;

  private final RequestContext context;
  private final DashSources sources;
  private final Map<AudioAdaptationSet, Planned> planned = new LinkedHashMap<>();

  /** Periods with the same format share one trial. */
  private final Map<String, Optional<SoundPlan>> trials = new HashMap<>();

  private int listedSegments;

  private record Planned(
      SoundPlan plan, List<ManifestSegment> segments, @Nullable SegmentIndex index) {}

  /**
   * Edits nothing yet. A set that cannot be encoded stays, and the picture leaves room for it. A
   * live MPD's all stay, since segments that are still to come cannot be listed.
   */
  DashSoundEditor(RequestContext context, DashSources sources, Mpd mpd) {
    this.context = context;
    this.sources = sources;
    int capKbps = context.request().kbps();
    boolean allFit =
        mpd.videoSets().stream()
            .allMatch(
                set ->
                    set.representations().stream()
                        .allMatch(
                            each ->
                                each.bitsPerSecond() + set.audioBitsPerSecond()
                                    <= 1000L * capKbps));
    if (!allFit && !mpd.isLive()) {
      for (AudioAdaptationSet set : mpd.audioSets()) {
        SoundRendition.within(capKbps, set.cheapest().bitsPerSecond())
            .filter(unused -> set.isReplaceable())
            .flatMap(rendition -> SoundPlan.ifPossible(() -> plan(set.cheapest(), rendition)))
            .ifPresent(sound -> planned.put(set, sound));
      }
    }
  }

  private Optional<Planned> plan(Representation source, SoundRendition rendition) {
    String format =
        Stream.of("codecs", "audioSamplingRate", "bandwidth", "lang", "id")
            .map(source::attribute)
            .collect(Collectors.joining(" "));
    if (listedSegments > MAX_LISTED_SEGMENTS
        || (trials.size() >= SoundPlan.MAX_TRACKS && !trials.containsKey(format))) {
      return Optional.empty();
    }
    sources.requireAdaptable(source);
    SegmentIndex index = sources.index(source);
    List<ManifestSegment> segments = source.segments(index, Instant.now());
    listedSegments += segments.size();
    SoundPlan.requireFetchable(context, segments);
    return listedSegments > MAX_LISTED_SEGMENTS
        ? Optional.empty()
        : trials
            .computeIfAbsent(
                format,
                unused ->
                    SoundPlan.ifPossible(
                        () -> Optional.of(SoundPlan.of(context, segments, rendition))))
            .map(plan -> new Planned(plan, segments, index));
  }

  /**
   * The rate to allow for audio beside a video set: the highest of each audio set's lowest rates.
   */
  int reservedKbps(VideoAdaptationSet video) {
    return video.audioSets().stream()
        .mapToInt(
            set ->
                planned.containsKey(set)
                    ? planned.get(set).plan().kbps()
                    : Ladder.kbps(set.cheapest().bitsPerSecond()))
        .max()
        .orElse(0);
  }

  void apply() {
    planned.forEach(this::replace);
  }

  private void replace(AudioAdaptationSet set, Planned sound) {
    SoundPlan plan = sound.plan();
    SegmentLinks targets = SegmentLinks.of(context, plan.rendition());
    List<ManifestSegment> segments = sound.segments();
    boolean shortForm = segments.size() > ShortLinks.LONG_LIST_SEGMENTS;
    List<String> urls =
        IntStream.range(0, segments.size())
            .mapToObj(
                at ->
                    context.absolutePath(
                        targets.segment(targets.specOf(segments, at, false), shortForm)))
            .toList();
    set.replace(
        new AudioAdaptationSet.Format(
            SoundRendition.CODEC, 1000L * plan.kbps(), plan.channels(), plan.sampleRateHz()),
        context.absolutePath(targets.init(sources.part(set.cheapest().init()))),
        urls,
        sound.index());
  }
}
