package dev.streamfit.packaging;

import dev.streamfit.io.Source;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.QualityPredictor;
import dev.streamfit.transcode.settings.Delivery;
import dev.streamfit.transcode.settings.Settings;
import java.util.Optional;

/** The predicted quality of one segment in any rendition, from a glance at its first frames. */
public final class QualityForecast {
  /** A window this short is judged by its start, as a segment's own transcode judges it. */
  private static final long GLANCE_US = 4 * Times.US_PER_SECOND;

  /** What MPEG-TS adds to a video of 25 to 30 frames a second. */
  private static final double TS_VIDEO_KBPS = 25;

  private final QualityPredictor forecast;
  private final double sourceKbps;
  private final double othersKbps;
  private final boolean transportStream;

  private QualityForecast(
      QualityPredictor forecast, double sourceKbps, double othersKbps, boolean transportStream) {
    this.forecast = forecast;
    this.sourceKbps = sourceKbps;
    this.othersKbps = othersKbps;
    this.transportStream = transportStream;
  }

  public static QualityForecast of(OriginSegment cut, Settings settings) {
    QualityPredictor forecast = glance(cut, settings);
    Rendition any =
        new Rendition(Rendition.Treatment.ENCODE, forecast.size(), 1, Ratio.ONE, Ratio.ONE, 0, 0);
    double videoKbps =
        cut.packer(any, 0).roomBytes(cut.sourceBytes(), cut.frames().size())
            * 0.008
            / cut.seconds();
    return new QualityForecast(
        forecast, cut.sourceKbps(), cut.sourceKbps() - videoKbps, !cut.isFragmented());
  }

  public static QualityForecast of(
      Source source, SegmentedFile film, int segment, boolean transportStream, Settings settings) {
    FileSegment cut = new FileSegment(source, film, segment, transportStream);
    double soundKbps =
        transportStream
            ? film.audio(film.audioKbps(Double.POSITIVE_INFINITY))
                .map(AudioRendition::kbps)
                .orElse(0.0)
            : 0;
    return new QualityForecast(
        glance(cut, settings),
        cut.sourceKbps(),
        TsOverhead.THIN_SOUND_FACTOR * soundKbps,
        transportStream);
  }

  private static QualityPredictor glance(SourceSegment cut, Settings settings) {
    EngineInput footage = cut.engineInput();
    long endUs = Math.min(footage.endUs(), footage.startUs() + GLANCE_US);
    return new QualityPredictor(
        footage.source(),
        settings.withDelivery(new Delivery(footage.startUs() - 1000, endUs, true, true)));
  }

  /** From 0 to 100, at a rate that counts every byte. More than the source has adds nothing. */
  public double quality(Rendition rendition, int kbps) {
    double others =
        rendition.audioKbps() > 0
            ? TsOverhead.THIN_SOUND_FACTOR * rendition.audioKbps()
            : othersKbps;
    double videoKbps = Math.min(kbps - rendition.reservedKbps() - others, sourceKbps - othersKbps);
    return forecast.quality(
        rendition.size(), rendition.divisor(), videoKbps - packagingKbps(videoKbps));
  }

  /** For a rendition of the origin's, which has the source's size unless it says otherwise. */
  public double quality(Optional<Size> size, int kbps) {
    double videoKbps = Math.min(kbps, sourceKbps) - othersKbps;
    return forecast.quality(size.orElse(forecast.size()), 1, videoKbps - packagingKbps(videoKbps));
  }

  private double packagingKbps(double videoKbps) {
    return transportStream ? Math.min(TS_VIDEO_KBPS, videoKbps / 2) : 0;
  }
}
