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
public record SimulatedVideo(String manifestName, AbrLadder ladder, String metric, double seconds) {
  private static final String NOMINAL = "nominal";

  /** The decibels over which PSNR runs in practice. */
  private static final double PSNR_RANGE_DB = 50;

  /** The most segments fetched to predict quality from. Chosen: each is a download and a decode. */
  private static final int MAX_SAMPLED_SEGMENTS = 24;

  /** Takes the quality that the manifest states, or predicts it, or warns and goes by the rate. */
  public static SimulatedVideo of(ManifestRenditions manifest, Consumer<String> warnings) {
    List<Listed> renditions = manifest.renditions;
    Optional<String> firstMetric = renditions.get(0).quality().map(SegmentQuality::metric);
    boolean stated =
        firstMetric.isPresent()
            && renditions.stream()
                .allMatch(each -> each.quality().map(SegmentQuality::metric).equals(firstMetric));
    List<QualityPredictor> predictors = stated ? List.of() : predictors(manifest, warnings);
    String metric =
        stated ? firstMetric.get() : predictors.isEmpty() ? NOMINAL : SegmentQuality.PREDICTED;
    double seconds =
        Times.seconds(manifest.timeline().stream().mapToLong(ManifestSegment::durationUs).sum());
    List<AbrLadder.Rung> rungs = new ArrayList<>();
    for (Listed rendition : renditions) {
      List<Double> kilobits = manifest.eachSegment(at -> manifest.kilobits(rendition, at));
      double measuredKbps = kilobits.stream().mapToDouble(each -> each).sum() / seconds;
      double kbps = rendition.kbps() > 0 ? rendition.kbps() : measuredKbps;
      if (!(kbps > 0)) {
        throw manifest.fault("does not tell its rate; name its master playlist");
      }
      IntToDoubleFunction quality = at -> AutoRateSelector.nominalQuality(kbps);
      if (stated) {
        SegmentQuality values = rendition.quality().orElseThrow();
        quality = at -> values.at(manifest.indexIn(rendition.segments(), at));
      } else if (!predictors.isEmpty()) {
        quality = at -> predict(predictors.get(manifest.indexIn(predictors, at)), rendition, kbps);
      }
      rungs.add(new AbrLadder.Rung(kbps, kilobits, manifest.eachSegment(quality)));
    }
    double highest = rungs.stream().flatMap(rung -> rung.quality().stream()).reduce(0.0, Math::max);
    double range = metric.equals("psnr") ? PSNR_RANGE_DB : stated && highest <= 1 ? 1 : 100;
    AbrLadder ladder = new AbrLadder(manifest.eachSegment(manifest::seconds), rungs, range);
    String name = manifest.fetcher.displayName(manifest.fetcher.url());
    return new SimulatedVideo(name, ladder, metric, seconds);
  }

  /** Samples segments spread over the top rendition; none if any cannot be read. */
  private static List<QualityPredictor> predictors(
      ManifestRenditions manifest, Consumer<String> warnings) {
    List<ManifestSegment> timeline = manifest.timeline();
    int count = Math.min(MAX_SAMPLED_SEGMENTS, timeline.size());
    try {
      return IntStream.range(0, count)
          .mapToObj(part -> timeline.get((int) ((2L * part + 1) * timeline.size() / (2L * count))))
          .map(segment -> predictor(manifest.fetcher, segment))
          .toList();
    } catch (StreamfitException e) {
      String warning = "%s states no quality, so a nominal one is taken from the rate alone (%s)";
      warnings.accept(warning.formatted(manifest.name, e.getMessage()));
      return List.of();
    }
  }

  private static QualityPredictor predictor(ManifestFetcher fetcher, ManifestSegment segment) {
    String name = fetcher.displayName(segment.media().url());
    if (segment.media().keyUrl() != null) {
      throw Failures.unsupported(name, "is encrypted");
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    if (segment.init() != null) {
      bytes.writeBytes(fetcher.bytes(segment.init()));
    }
    bytes.writeBytes(fetcher.bytes(segment.media()));
    Settings anyRate = Settings.of(new Target.VideoRate(BitRate.ofKbps(1000)));
    return QualityPredictor.measure(Source.of(name, bytes.toByteArray()), anyRate);
  }

  private static double predict(QualityPredictor predictor, Listed rendition, double kbps) {
    double audioKbps =
        Double.isNaN(rendition.separateAudioKbps()) ? 0 : rendition.separateAudioKbps();
    return predictor.quality(rendition.size().orElse(predictor.size()), 1, kbps - audioKbps);
  }
}
