package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.List;
import java.util.Map;

/** A file's audio as it goes out: copied, or encoded as AAC. */
public final class AudioRendition {
  /** A sample's duration and size in a fragment: eight bytes. */
  private static final double SAMPLE_TABLE_KILOBITS = 0.064;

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
                .orElseThrow(() -> Failures.usage("this sound cannot be copied"));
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
    return (int)
        Math.ceil(
            kbps + SAMPLE_TABLE_KILOBITS * config.sampleRateHz() / AacConfig.SAMPLES_PER_FRAME);
  }

  AacConfig config() {
    return config;
  }

  /**
   * One segment's frames, on the source's clock. Each frame of the file is in exactly one segment.
   */
  List<CodedFrame> frames(Source source, SegmentedFile file, int segment) {
    long frameUs = new Timescale(config.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
    // The first frame that is heard needs the one before it; the rest of any pre-roll is left out.
    // The extra millisecond is for rounded times.
    long fromUs = file.startUs(segment) - (segment == 0 ? frameUs + 1000 : 0);
    StoredWindow window =
        new StoredWindow(
            source,
            fromUs,
            file.endUs(segment) + (segment == file.segmentCount() - 1 ? Times.US_PER_SECOND : 0));
    return (audioKbps == 0 ? window.audio() : window.aac(audioKbps * 1000L, 0))
        .stream().map(frame -> frame.withDuration(frameUs)).toList();
  }

  public byte[] init() {
    return writer().init();
  }

  /** One segment for DASH. */
  public byte[] fragment(Source source, SegmentedFile file, int segment) {
    List<CodedFrame> frames =
        frames(source, file, segment).stream()
            .map(frame -> frame.shifted(-file.info().startUs()))
            .filter(frame -> frame.timeUs() >= 0)
            .toList();
    return writer().fragment(segment + 1, Map.of(1, frames), List.of());
  }

  private Mp4Writer writer() {
    return new Mp4Writer(List.of(Mp4Track.aac(1, config)));
  }
}
