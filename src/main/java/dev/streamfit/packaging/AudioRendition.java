package dev.streamfit.packaging;

import dev.streamfit.codec.Unit;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.List;
import java.util.Map;

/** A film's sound as it goes out: copied, or encoded as AAC. */
public final class AudioRendition {
  private final SourceInfo.Audio format;
  private final AacConfig config;
  private final int audioKbps;
  private final double kbps;

  AudioRendition(SourceInfo.Audio source, double sourceKbps, int audioKbps) {
    this.audioKbps = audioKbps;
    format = audioKbps == 0 ? source : source.encodedAt(audioKbps * 1000L);
    kbps = audioKbps == 0 ? sourceKbps : format.bitsPerSecond() / 1000.0;
    config =
        audioKbps > 0
            ? AacConfig.lowComplexity(format.sampleRateHz(), format.channels())
            : AacConfig.of(source.aacConfig().array())
                .orElseThrow(
                    () -> new StreamfitException(Kind.USAGE, "this sound cannot be copied"));
  }

  public String codec() {
    return config.codec();
  }

  public int sampleRateHz() {
    return format.sampleRateHz();
  }

  public int channels() {
    return format.channels();
  }

  double kbps() {
    return kbps;
  }

  /** With its sample tables, in MP4. */
  public int fragmentedKbps() {
    return (int) Math.ceil(kbps + 0.064 * config.sampleRateHz() / AacConfig.SAMPLES_PER_FRAME);
  }

  AacConfig config() {
    return config;
  }

  /**
   * One segment's frames, on the source's clock. Each frame of the film is in exactly one segment.
   */
  List<Unit> frames(Source source, SegmentedFile film, int segment) {
    long frameUs = new Timescale(config.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
    // The first frame that is heard needs the one before it; the rest of any pre-roll is left out.
    long fromUs = film.startUs(segment) - (segment == 0 ? frameUs + 1000 : 0);
    StoredWindow excerpt =
        new StoredWindow(
            source,
            fromUs,
            film.endUs(segment) + (segment == film.segmentCount() - 1 ? Times.US_PER_SECOND : 0));
    return (audioKbps == 0 ? excerpt.sound() : excerpt.aac(audioKbps * 1000L, 0))
        .stream().map(frame -> Unit.of(frame).lasting(frameUs)).toList();
  }

  public byte[] init() {
    return writer().init();
  }

  /** One segment for DASH. */
  public byte[] fragment(Source source, SegmentedFile film, int segment) {
    List<Unit> frames =
        frames(source, film, segment).stream()
            .map(frame -> frame.shifted(-film.info().startUs()))
            .filter(frame -> frame.timeUs >= 0)
            .toList();
    return writer().fragment(segment + 1, Map.of(1, frames), List.of());
  }

  private Mp4Writer writer() {
    return new Mp4Writer(List.of(Mp4Track.aac(1, config)));
  }
}
