package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.Mpd;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.VideoSet;
import java.util.ArrayList;
import java.util.List;

/** Adapts each set of an MPD, and states the quality of what it then offers. */
final class DashManifests {

  /** Unasked, an MPD with more sets than this tells only what its renditions were planned with. */
  private static final int MOST_GRADED_SETS = 4;

  /** How much may be fetched to tell a set's quality unasked. */
  private static final double GRADED_BITS = 8 * 40e6;

  private static final double USUAL_SEGMENT_SECONDS = 4;

  private final Origins origins;
  private final Fetcher fetcher;
  private final Probes probes;
  private final OriginSegments segments;
  private final Grades grades;
  private final List<Integer> allowedKbps;

  DashManifests(
      Origins origins,
      Fetcher fetcher,
      Probes probes,
      OriginSegments segments,
      Grades grades,
      List<Integer> allowedKbps) {
    this.grades = grades;
    this.origins = origins;
    this.fetcher = fetcher;
    this.probes = probes;
    this.segments = segments;
    this.allowedKbps = allowedKbps;
  }

  /**
   * Edits the manifest, and returns the header that says how. A set that cannot be adapted stays.
   */
  String adapt(Call call, Mpd mpd) {
    DashSources sources = new DashSources(call, mpd, origins.linksFor(call), fetcher, probes);
    DashLadders ladders = new DashLadders(call, mpd, sources, segments, allowedKbps);
    List<RuntimeException> failures = new ArrayList<>();
    List<DashLadders.Edited> sets = new ArrayList<>();
    for (VideoSet set : ladders.setsInOrder()) {
      try {
        sets.add(ladders.adapt(set));
      } catch (PassInstead | HttpFailure | StreamfitException e) {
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
    if (added > 0 || call.request().has(Grades.PARAMETER)) {
      sets.forEach(
          set ->
              grade(
                  call,
                  sources,
                  set,
                  !mpd.isLive()
                      && (sets.size() <= MOST_GRADED_SETS
                          || call.request().has(Grades.PARAMETER))));
    }
    return Adaptation.ladder(added);
  }

  /**
   * States the quality of each segment or, failing that, the one that a rendition is planned for.
   */
  private void grade(Call call, DashSources sources, DashLadders.Edited set, boolean eachSegment) {
    int glances =
        (int)
            Math.max(
                1,
                Math.min(
                    Grades.MOST_GLANCES,
                    GRADED_BITS / USUAL_SEGMENT_SECONDS / Math.max(1, set.best().bitsPerSecond())));
    List<SegmentQuality> quality =
        eachSegment
            ? grades.forMpd(
                call,
                () -> sources.reel(set.best()),
                set.entries().stream().map(DashLadders.Entry::offer).toList(),
                glances)
            : List.of();
    for (int at = 0; at < set.entries().size(); at++) {
      DashLadders.Entry entry = set.entries().get(at);
      if (!quality.isEmpty()) {
        entry.representation().setQuality(quality.get(at));
      } else if (entry.plan() != null) {
        entry.representation().setQuality(Grades.planned(entry.plan()));
      }
    }
  }
}
