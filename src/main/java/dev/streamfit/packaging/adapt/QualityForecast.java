package dev.streamfit.packaging.adapt;

import dev.streamfit.io.Source;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.packaging.source.SourceSegment;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.QualityPredictor;
import dev.streamfit.transcode.settings.Settings;
import java.util.Optional;

/**
 * The predicted quality of one segment in any rendition, from its first frames.
 *
 * @param othersKbps what all but the video takes of {@code sourceKbps}
 */
public record QualityForecast(
    QualityPredictor predictor, double sourceKbps, double othersKbps, boolean transportStream) {
  /** The probe samples only the start of a window this short, as it does for the transcode. */
  private static final long WINDOW_US = 4 * Times.US_PER_SECOND;

  /** Keeps the first frame in, should its time have been rounded down. */
  private static final long ROUNDING_US = 1000;

  public static QualityForecast of(OriginSegment segment, Settings settings) {
    double othersKbps = segment.sourceKbps() - segment.videoKbpsWithin(segment.sourceBytes());
    return new QualityForecast(
        predictor(segment, settings), segment.sourceKbps(), othersKbps, !segment.isFragmented());
  }

  public static QualityForecast of(
      Source source, SegmentedFile file, int index, boolean transportStream, Settings settings) {
    FileSegment segment = new FileSegment(source, file, index, transportStream);
    double audioKbps =
        transportStream ? file.sentAudioKbps(file.audioKbps(Double.POSITIVE_INFINITY)) : 0;
    return new QualityForecast(
        predictor(segment, settings),
        segment.sourceKbps(),
        TsOverhead.LOW_RATE_AUDIO_FACTOR * audioKbps,
        transportStream);
  }

  private static QualityPredictor predictor(SourceSegment segment, Settings settings) {
    EngineInput input = segment.engineInput();
    long endUs = Math.min(input.endUs(), input.startUs() + WINDOW_US);
    return QualityPredictor.measure(
        input.source(),
        input.settings(settings).withWindow(new TimeWindow(input.startUs() - ROUNDING_US, endUs)));
  }

  /** From 0 to 100, at a rate that counts every byte. More than the source has adds nothing. */
  public double quality(Rendition rendition, int kbps) {
    double others =
        rendition.audioKbps() > 0
            ? TsOverhead.LOW_RATE_AUDIO_FACTOR * rendition.audioKbps()
            : othersKbps;
    double videoKbps = Math.min(kbps - rendition.reservedKbps() - others, sourceKbps - othersKbps);
    return quality(rendition.size(), rendition.divisor(), videoKbps);
  }

  /** For one of the origin's renditions, which has the source's size unless it says otherwise. */
  public double quality(Optional<Size> size, int kbps) {
    return quality(size.orElse(predictor.size()), 1, Math.min(kbps, sourceKbps) - othersKbps);
  }

  private double quality(Size size, int divisor, double videoKbps) {
    double containerKbps = Math.min(TsOverhead.TYPICAL_VIDEO_KBPS, videoKbps / 2);
    return predictor.quality(size, divisor, videoKbps - (transportStream ? containerKbps : 0));
  }
}
