package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Adapts each video adaptation set of one MPD, and states the quality of what it then offers. */
final class MpdEditor {
  // Without sf_quality, these chosen limits bound how long sampling delays the manifest. An MPD
  // with more sets states only planned qualities, and a set samples up to about 40 MB of segments.
  private static final int MAX_SAMPLED_SETS = 4;
  private static final double SAMPLING_BUDGET_BITS = 8 * 40e6;
  private static final double TYPICAL_SEGMENT_SECONDS = 4;

  private final RequestContext context;
  private final Mpd mpd;
  private final DashSources sources;

  MpdEditor(RequestContext context, Mpd mpd) {
    this.context = context;
    this.mpd = mpd;
    sources = new DashSources(context, mpd);
  }

  /** Returns the adaptation header. A set that cannot be adapted stays as it is. */
  String adapt() {
    List<VideoAdaptationSet> all = mpd.videoSets();
    DashSoundEditor sound = new DashSoundEditor(context, sources, mpd);
    List<VideoAdaptationSet> withH264 = new ArrayList<>();
    List<AdaptationSetEditor> edited = new ArrayList<>();
    List<RuntimeException> failures = new ArrayList<>();
    // Sets in H.264 come first, since content that has one needs no second.
    Comparator<VideoAdaptationSet> h264First =
        Comparator.comparing(set -> !AdaptationSetEditor.takesH264(set));
    for (VideoAdaptationSet set : all.stream().sorted(h264First).toList()) {
      try {
        AdaptationSetEditor editor =
            new AdaptationSetEditor(context, sources, set, sound.reservedKbps(set));
        editor.adapt(all, withH264);
        edited.add(editor);
      } catch (CannotAdapt | HttpFailure | StreamfitException e) {
        failures.add(e);
      }
    }
    int added = edited.stream().mapToInt(AdaptationSetEditor::addedCount).sum();
    if (added == 0 && !failures.isEmpty()) {
      throw failures.get(0);
    }
    if (edited.stream().anyMatch(AdaptationSetEditor::needsCheaperAudio)) {
      sound.apply();
    }
    edited.stream()
        .flatMapToLong(AdaptationSetEditor::originRatesBesideOurs)
        .min()
        .ifPresent(mpd::startNoLowerThan);
    boolean asked = context.request().has(Request.QUALITY);
    if (added > 0 || asked) {
      boolean perSegment = !mpd.isLive() && (asked || edited.size() <= MAX_SAMPLED_SETS);
      edited.forEach(set -> addQuality(set, perSegment));
    }
    return AdaptationHeader.ladder(added);
  }

  /** States each segment's quality or, failing that, the one that a rendition is planned for. */
  private void addQuality(AdaptationSetEditor set, boolean perSegment) {
    double affordable =
        SAMPLING_BUDGET_BITS / TYPICAL_SEGMENT_SECONDS / Math.max(1, set.best().bitsPerSecond());
    int samples = (int) Math.max(1, Math.min(QualityReporter.MAX_SAMPLED_SEGMENTS, affordable));
    List<OfferedRendition> offered =
        set.entries.stream().map(AdaptationSetEditor.Entry::offered).toList();
    List<SegmentQuality> quality =
        perSegment
            ? QualityReporter.forMpd(context, () -> sources.sequence(set.best()), offered, samples)
            : List.of();
    for (int at = 0; at < set.entries.size(); at++) {
      AdaptationSetEditor.Entry entry = set.entries.get(at);
      if (!quality.isEmpty()) {
        entry.representation().setQuality(quality.get(at));
      } else if (entry.plan() != null) {
        entry.representation().setQuality(QualityReporter.planned(entry.plan()));
      }
    }
  }
}
