package dev.streamfit.simulate;

import dev.streamfit.abr.AbrLadder;
import dev.streamfit.abr.AutoRateSelector;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.simulate.ManifestRenditions.Listed;
import dev.streamfit.transcode.QualityPredictor;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A manifest's renditions on one timeline, with a size and a quality for every segment. */
public final class SimulatedVideo {
  private static final String NOMINAL = "nominal";

  /** The decibels over which PSNR runs in practice. */
  private static final double PSNR_RANGE_DB = 50;

  /** The most segments fetched to predict quality from. Chosen: each is a download and a decode. */
  private static final int MAX_SAMPLED_SEGMENTS = 24;

  private final ManifestFetcher fetcher;
  private final List<ManifestSegment> timeline;
  private final AbrLadder ladder;
  private String metric;

  /**
   * Takes the quality that the manifest states, or else predicts it, or else warns and estimates
   * it.
   */
  public SimulatedVideo(ManifestRenditions manifest, Consumer<String> warnings) {
    fetcher = manifest.fetcher;
    List<Listed> renditions = manifest.renditions;
    timeline = renditions.get(renditions.size() - 1).segments();
    Optional<String> firstMetric = renditions.get(0).quality().map(SegmentQuality::metric);
    boolean stated =
        firstMetric.isPresent()
            && renditions.stream()
                .allMatch(each -> each.quality().map(SegmentQuality::metric).equals(firstMetric));
    metric = stated ? firstMetric.get() : SegmentQuality.PREDICTED;
    List<QualityPredictor> predictors = stated ? List.of() : predictors(manifest.name, warnings);
    List<AbrLadder.Rung> rungs = new ArrayList<>();
    for (Listed rendition : renditions) {
      List<Double> kilobits = eachSegment(segment -> kilobits(rendition, segment));
      double measuredKbps = kilobits.stream().mapToDouble(each -> each).sum() / seconds();
      double kbps = rendition.kbps() > 0 ? rendition.kbps() : measuredKbps;
      if (!(kbps > 0)) {
        throw Failures.badInput(manifest.name, "does not tell its rate; name its master playlist");
      }
      IntToDoubleFunction quality =
          stated
              ? segment -> rendition.quality().orElseThrow().at(indexIn(rendition, segment))
              : segment -> predicted(predictors, rendition, kbps, segment);
      rungs.add(new AbrLadder.Rung(kbps, kilobits, eachSegment(quality)));
    }
    double highest = rungs.stream().flatMap(rung -> rung.quality().stream()).reduce(0.0, Math::max);
    double range = metric.equals("psnr") ? PSNR_RANGE_DB : stated && highest <= 1 ? 1 : 100;
    ladder = new AbrLadder(eachSegment(this::seconds), rungs, range);
  }

  String manifestName() {
    return fetcher.displayName(fetcher.url());
  }

  AbrLadder ladder() {
    return ladder;
  }

  String metric() {
    return metric;
  }

  double seconds() {
    return Times.seconds(timeline.stream().mapToLong(ManifestSegment::durationUs).sum());
  }

  private double seconds(int segment) {
    return Times.seconds(timeline.get(segment).durationUs());
  }

  private List<Double> eachSegment(IntToDoubleFunction value) {
    return IntStream.range(0, timeline.size()).mapToDouble(value).boxed().toList();
  }

  /** The simulation follows the top rendition's segments, and another's may differ in number. */
  private int indexIn(Listed rendition, int segment) {
    return (int) ((long) segment * rendition.segments().size() / timeline.size());
  }

  private double kilobits(Listed rendition, int index) {
    ManifestSegment segment = rendition.segments().get(indexIn(rendition, index));
    long bytes = fetcher.sizeBytes(segment.media());
    double realKbps =
        bytes * 0.008 / Times.seconds(segment.durationUs()) + rendition.separateAudioKbps();
    return seconds(index) * (bytes > 0 && !Double.isNaN(realKbps) ? realKbps : rendition.kbps());
  }

  /** Samples segments spread over the top rendition; none if any cannot be read. */
  private List<QualityPredictor> predictors(String name, Consumer<String> warnings) {
    int count = Math.min(MAX_SAMPLED_SEGMENTS, timeline.size());
    try {
      return IntStream.range(0, count)
          .mapToObj(part -> timeline.get((int) ((2L * part + 1) * timeline.size() / (2L * count))))
          .map(this::predictor)
          .toList();
    } catch (StreamfitException e) {
      metric = NOMINAL;
      warnings.accept(
          "%s states no quality, so a nominal one is taken from the rate alone (%s)"
              .formatted(name, e.getMessage()));
      return List.of();
    }
  }

  private QualityPredictor predictor(ManifestSegment segment) {
    String name = fetcher.displayName(segment.media().url());
    if (segment.media().keyUrl() != null) {
      throw Failures.unsupported(name, "is encrypted");
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    if (segment.init() != null) {
      bytes.writeBytes(fetcher.bytes(segment.init()));
    }
    bytes.writeBytes(fetcher.bytes(segment.media()));
    return QualityPredictor.measure(
        Source.of(name, bytes.toByteArray()),
        Settings.of(new Target.VideoRate(BitRate.ofKbps(1000))));
  }

  private double predicted(
      List<QualityPredictor> predictors, Listed rendition, double kbps, int index) {
    if (predictors.isEmpty()) {
      return AutoRateSelector.nominalQuality(kbps);
    }
    QualityPredictor predictor =
        predictors.get((int) ((long) index * predictors.size() / timeline.size()));
    double audioKbps =
        Double.isNaN(rendition.separateAudioKbps()) ? 0 : rendition.separateAudioKbps();
    return predictor.quality(rendition.size().orElse(predictor.size()), 1, kbps - audioKbps);
  }
}
