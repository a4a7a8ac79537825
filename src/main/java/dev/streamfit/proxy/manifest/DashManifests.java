package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.serve.OriginSegmentJobs;
import dev.streamfit.proxy.source.RenditionSampler;
import java.util.ArrayList;
import java.util.List;

/** Adapts each set of an MPD, and states the quality of what it then offers. */
public final class DashManifests {

  /** Unasked, an MPD with more sets than this tells only what its renditions were planned with. */
  private static final int MAX_RATED_SETS = 4;

  /** How much may be fetched to tell a set's quality unasked. */
  private static final double SAMPLING_BUDGET_BITS = 8 * 40e6;

  private static final double TYPICAL_SEGMENT_SECONDS = 4;

  private final Origins origins;
  private final Fetcher fetcher;
  private final RenditionSampler sampler;
  private final OriginSegmentJobs segments;
  private final QualityReporter qualityReporter;
  private final List<Integer> allowedKbps;

  public DashManifests(
      Origins origins,
      Fetcher fetcher,
      RenditionSampler probes,
      OriginSegmentJobs segments,
      QualityReporter grades,
      List<Integer> allowedKbps) {
    this.qualityReporter = grades;
    this.origins = origins;
    this.fetcher = fetcher;
    this.sampler = probes;
    this.segments = segments;
    this.allowedKbps = allowedKbps;
  }

  /**
   * Edits the manifest, and returns the header that says how. A set that cannot be adapted stays.
   */
  String adapt(RequestContext call, Mpd mpd) {
    DashSources sources = new DashSources(call, mpd, origins.linksFor(call), fetcher, sampler);
    DashLadders ladders = new DashLadders(call, mpd, sources, segments, allowedKbps);
    List<RuntimeException> failures = new ArrayList<>();
    List<DashLadders.AdaptedSet> sets = new ArrayList<>();
    for (VideoAdaptationSet set : ladders.setsInOrder()) {
      try {
        sets.add(ladders.adapt(set));
      } catch (CannotAdapt | HttpFailure | StreamfitException e) {
        failures.add(e);
      }
    }
    int added =
        (int)
            sets.stream()
                .flatMap(set -> set.entries().stream())
                .filter(entry -> entry.plan() != null)
                .count();
    if (added == 0 && !failures.isEmpty()) {
      throw failures.get(0);
    }
    sets.stream()
        .flatMapToLong(set -> set.lowestAboveOurs().stream())
        .min()
        .ifPresent(mpd::startNoLowerThan);
    if (added > 0 || call.request().has(QualityReporter.PARAMETER)) {
      sets.forEach(
          set ->
              addQuality(
                  call,
                  sources,
                  set,
                  !mpd.isLive()
                      && (sets.size() <= MAX_RATED_SETS
                          || call.request().has(QualityReporter.PARAMETER))));
    }
    return AdaptationHeader.ladder(added);
  }

  /**
   * States the quality of each segment or, failing that, the one that a rendition is planned for.
   */
  private void addQuality(
      RequestContext call, DashSources sources, DashLadders.AdaptedSet set, boolean eachSegment) {
    int glances =
        (int)
            Math.max(
                1,
                Math.min(
                    QualityReporter.MAX_SAMPLED_SEGMENTS,
                    SAMPLING_BUDGET_BITS
                        / TYPICAL_SEGMENT_SECONDS
                        / Math.max(1, set.best().bitsPerSecond())));
    List<SegmentQuality> quality =
        eachSegment
            ? qualityReporter.forMpd(
                call,
                () -> sources.sequence(set.best()),
                set.entries().stream().map(DashLadders.Entry::offered).toList(),
                glances)
            : List.of();
    for (int at = 0; at < set.entries().size(); at++) {
      DashLadders.Entry entry = set.entries().get(at);
      if (!quality.isEmpty()) {
        entry.representation().setQuality(quality.get(at));
      } else if (entry.plan() != null) {
        entry.representation().setQuality(QualityReporter.planned(entry.plan()));
      }
    }
  }
}
