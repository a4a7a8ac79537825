package dev.streamfit.simulate;

import dev.streamfit.abr.AbrLadder;
import dev.streamfit.abr.AutoRateSelector;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.QualityPredictor;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A manifest's renditions on one timeline, with a size and a quality for every segment. */
public final class SimulatedVideo {
  private static final String NOMINAL = "nominal";

  /** The decibels over which PSNR runs in practice. */
  private static final double PSNR_RANGE_DB = 50;

  private static final int MAX_FORECASTS = 24;

  private final ManifestFetcher fetcher;
  private final List<ManifestSegment> timeline;
  private final AbrLadder ladder;
  private String metric;
  private Optional<String> warning = Optional.empty();

  public SimulatedVideo(ManifestRenditions manifest, ManifestFetcher fetcher) {
    this.fetcher = fetcher;
    List<ManifestRenditions.Listed> offers = manifest.renditions();
    timeline = offers.get(offers.size() - 1).segments();
    metric = offers.get(0).quality().map(SegmentQuality::metric).orElse("");
    boolean stated =
        offers.stream()
            .allMatch(
                offer ->
                    offer.quality().filter(quality -> quality.metric().equals(metric)).isPresent());
    List<QualityPredictor> forecasts = stated ? List.of() : forecasts(manifest.name());
    List<AbrLadder.Rung> rungs = new ArrayList<>();
    for (ManifestRenditions.Listed offer : offers) {
      List<Double> kilobits = eachSegment(at -> kilobits(offer, at));
      double kbps =
          offer.kbps() > 0
              ? offer.kbps()
              : kilobits.stream().mapToDouble(each -> each).sum() / seconds();
      if (!(kbps > 0)) {
        throw new StreamfitException(
            Kind.BAD_INPUT, manifest.name() + ": does not tell its rate; name its master playlist");
      }
      rungs.add(
          new AbrLadder.Rung(
              kbps,
              kilobits,
              eachSegment(
                  at ->
                      stated
                          ? offer.quality().orElseThrow().at(indexIn(offer, at))
                          : predicted(forecasts, offer, kbps, at))));
    }
    double highest = rungs.stream().flatMap(rung -> rung.quality().stream()).reduce(0.0, Math::max);
    ladder =
        new AbrLadder(
            eachSegment(this::seconds),
            rungs,
            metric.equals("psnr") ? PSNR_RANGE_DB : stated && highest <= 1 ? 1 : 100);
  }

  public AbrLadder ladder() {
    return ladder;
  }

  String metric() {
    return metric;
  }

  public Optional<String> warning() {
    return warning;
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

  /** A rendition may be cut differently from the top one, whose cuts the simulation follows. */
  private int indexIn(ManifestRenditions.Listed offer, int segment) {
    return (int) ((long) segment * offer.segments().size() / timeline.size());
  }

  private double kilobits(ManifestRenditions.Listed offer, int at) {
    ManifestSegment segment = offer.segments().get(indexIn(offer, at));
    long bytes = fetcher.sizeBytes(segment.media());
    double realKbps =
        bytes * 0.008 / Times.seconds(segment.durationUs()) + offer.separateAudioKbps();
    return seconds(at) * (bytes > 0 && !Double.isNaN(realKbps) ? realKbps : offer.kbps());
  }

  /** Looks at segments spread over the top rendition; at none if they cannot be read. */
  private List<QualityPredictor> forecasts(String name) {
    int count = Math.min(MAX_FORECASTS, timeline.size());
    try {
      metric = SegmentQuality.PREDICTED;
      return IntStream.range(0, count)
          .mapToObj(
              at -> forecast(timeline.get((int) ((2L * at + 1) * timeline.size() / (2L * count)))))
          .toList();
    } catch (StreamfitException e) {
      metric = NOMINAL;
      warning =
          Optional.of(
              name
                  + " states no quality, so a nominal one is taken from the rate alone ("
                  + e.getMessage()
                  + ")");
      return List.of();
    }
  }

  private QualityPredictor forecast(ManifestSegment segment) {
    String name = fetcher.displayName(segment.media().url());
    if (segment.media().keyUrl() != null) {
      throw new StreamfitException(Kind.UNSUPPORTED, name + ": is encrypted");
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    if (segment.init() != null) {
      bytes.writeBytes(fetcher.bytes(segment.init()));
    }
    bytes.writeBytes(fetcher.bytes(segment.media()));
    return new QualityPredictor(
        Source.of(name, bytes.toByteArray()),
        Settings.of(new Target.VideoRate(BitRate.ofKbps(1000))));
  }

  private double predicted(
      List<QualityPredictor> forecasts, ManifestRenditions.Listed offer, double kbps, int at) {
    if (forecasts.isEmpty()) {
      return AutoRateSelector.nominalQuality(kbps);
    }
    QualityPredictor forecast =
        forecasts.get((int) ((long) at * forecasts.size() / timeline.size()));
    return forecast.quality(
        offer.size().orElse(forecast.size()),
        1,
        kbps - (Double.isNaN(offer.separateAudioKbps()) ? 0 : offer.separateAudioKbps()));
  }
}
