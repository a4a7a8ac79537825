package dev.streamfit.compare;

import dev.streamfit.compare.align.Aligner;
import dev.streamfit.compare.align.Alignment;
import dev.streamfit.compare.align.AlignmentNotes;
import dev.streamfit.compare.align.FramePairing;
import dev.streamfit.compare.align.FrameTimeline;
import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.metric.MetricScores;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/** One video, aligned with a reference and scored against it. */
public final class Comparison {
  private final AlignedPairs pairs;
  private final VideoInfo referenceInfo;
  private final VideoInfo info;
  private final FrameTimeline referenceTimeline;
  private final FrameTimeline distortedTimeline;
  private final Alignment alignment;
  private final BitRateProfile bitRates;
  private final Map<Metric, MetricScores> scores;

  /** The mean of the metric of that name, such as {@code ssim}, for one file against another. */
  public static double mean(String metric, Path reference, Path distorted) {
    Metric named = Metric.named(metric);
    return of(Source.of(reference), Source.of(distorted), Scoring.of(List.of(named)), share -> {})
        .scores(named)
        .mean();
  }

  /**
   * Aligns and scores. Both sources may be read more than once.
   *
   * @param progress told the share that is done, from 0 to 1
   */
  public static Comparison of(
      Source reference, Source distorted, Scoring scoring, DoubleConsumer progress) {
    requireRereadable(reference);
    requireRereadable(distorted);
    return new Comparison(reference, distorted, scoring, progress);
  }

  /**
   * Fails as {@link #of} would on opening a source, so that no long run ends at a misspelled name.
   */
  public static void check(Source source) {
    requireRereadable(source);
    new FrameFeed(source).close();
  }

  private static void requireRereadable(Source source) {
    if (source.access() == Source.Access.ONCE) {
      throw new StreamfitException(
          Kind.UNSUPPORTED, source.name() + ": is not a regular file; save the video to one first");
    }
  }

  private Comparison(Source reference, Source distorted, Scoring scoring, DoubleConsumer progress) {
    double firstShare = scoring.isQuick() ? 0.9 : 0.2;
    Map<Metric, MetricScores> byClock;
    try (FrameFeed references = new FrameFeed(reference);
        FrameFeed shots = new FrameFeed(distorted);
        ThumbnailPass pass = new ThumbnailPass();
        ScorerSet panel =
            scoring.isQuick() ? new ScorerSet(scoring, references.info().size()) : null) {
      referenceInfo = references.info();
      info = shots.info();
      references.start(referenceInfo.size(), PictureCorrection.NONE, FrameFeed.Content.THUMBNAIL);
      shots.start(referenceInfo.size(), PictureCorrection.NONE, FrameFeed.Content.THUMBNAIL);
      pass.read(references, shots, panel, share -> progress.accept(firstShare * share));
      referenceTimeline = pass.referenceThumbnails.timeline();
      distortedTimeline = pass.distortedThumbnails.timeline();
      Aligner.Outcome found =
          Aligner.align(pass.referenceThumbnails, pass.distortedThumbnails, info.frameDurationUs());
      pairs = new AlignedPairs(reference, distorted, found);
      alignment =
          AlignmentNotes.describe(
              references.storedFormat(), shots.storedFormat(), referenceTimeline, found);
      byClock =
          panel != null && pass.scoredSamePairsAs(found) ? panel.finish(alignment.frames()) : null;
    }
    scores =
        byClock != null
            ? byClock
            : score(scoring, share -> progress.accept(firstShare + (1 - firstShare) * share));
    bitRates = new BitRateProfile(distorted, info, distortedTimeline.endUs());
  }

  private Map<Metric, MetricScores> score(Scoring scoring, DoubleConsumer progress) {
    FramePairing pairing = pairs.outcome().pairing();
    try (ScorerSet panel = new ScorerSet(scoring, referenceInfo.size())) {
      pairs.forEach(
          FrameFeed.Content.NOTHING,
          (pair, reference, distorted) -> {
            panel.add(
                reference,
                distorted,
                pairing.repeated.get(pair),
                referenceTimeline.durationUs(pairing.firstReferenceFrame + pair)
                    + pairing.stallsUs.getOrDefault(pair, 0L));
            progress.accept((pair + 1.0) / pairing.distortedFrames.length);
          });
      return panel.finish(pairing.distortedFrames.length);
    }
  }

  public String name() {
    return pairs.distorted().name();
  }

  public Size size() {
    return info.size();
  }

  public double fps() {
    return info.frameRate().value();
  }

  /** The mean rate of the video packets. */
  public double kbps() {
    return bitRates.meanKbps();
  }

  public Alignment alignment() {
    return alignment;
  }

  /** One value for each frame of the reference from {@link #firstFrame} on. */
  public MetricScores scores(Metric metric) {
    MetricScores found = scores.get(metric);
    if (found == null) {
      throw new IllegalArgumentException(metric.id() + " was not scored");
    }
    return found;
  }

  /** The first frame of the reference that is scored, counted from 0. */
  public int firstFrame() {
    return pairs.outcome().pairing().firstReferenceFrame;
  }

  /** When a frame of the reference is shown, counted from its first. */
  public long timeUs(int referenceFrame) {
    return referenceTimeline.timeUs(referenceFrame);
  }

  /** Up to {@code count} of the reference's frames, the worst first, and no two from one moment. */
  public List<Integer> worstFrames(Metric metric, int count) {
    MetricScores values = scores(metric);
    long apartUs = Math.min(Times.US_PER_SECOND, referenceTimeline.endUs() / (2L * count));
    List<Integer> worst = new ArrayList<>();
    for (int pair :
        IntStream.range(0, values.count())
            .boxed()
            .sorted(Comparator.comparingDouble(at -> metric.linear(values.at(at))))
            .toList()) {
      int frame = firstFrame() + pair;
      if (worst.size() < count
          && worst.stream().allMatch(other -> Math.abs(timeUs(other) - timeUs(frame)) >= apartUs)) {
        worst.add(frame);
      }
    }
    return worst;
  }

  /** The rate at which a pair's distorted frame was sent. */
  public double kbpsAt(int pair) {
    return bitRates.kbpsAt(
        distortedTimeline.timeUs(pairs.outcome().pairing().distortedFrames[pair]));
  }

  public AlignedPairs pairs() {
    return pairs;
  }

  public FrameTimeline referenceTimeline() {
    return referenceTimeline;
  }

  public VideoInfo referenceInfo() {
    return referenceInfo;
  }

  public VideoInfo info() {
    return info;
  }
}
