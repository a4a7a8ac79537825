package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.List;
import java.util.Map;

/** One of a file's audio tracks as it goes out: copied, or encoded as AAC. */
public final class AudioRendition {
  /** A sample's size in a fragment: four bytes. */
  private static final double SAMPLE_TABLE_KILOBITS = 0.032;

  /** A fragment's other boxes, every three seconds. */
  private static final double FRAGMENT_KBPS = 0.3;

  private final SourceInfo.Audio format;
  private final AacConfig config;
  private final int encodedKbps;
  private final double kbps;

  AudioRendition(SourceInfo.Audio source, double sourceKbps, int encodedKbps) {
    this.encodedKbps = encodedKbps;
    format = encodedKbps == 0 ? source : source.encodedAt(encodedKbps * 1000L);
    kbps = encodedKbps == 0 ? sourceKbps : format.bitsPerSecond() / 1000.0;
    config =
        encodedKbps > 0
            ? AacConfig.lowComplexity(format.sampleRateHz(), format.channels())
            : AacConfig.of(source.aacConfig().array())
                .orElseThrow(() -> Failures.usage("this sound cannot be copied"));
  }

  static boolean canCopy(SourceInfo.Audio track) {
    return AacConfig.of(track.aacConfig().array()).isPresent();
  }

  /** The source's track, with the format that goes out. */
  public SourceInfo.Audio format() {
    return format;
  }

  public String codec() {
    return config.codec();
  }

  /** 0 if it is copied. */
  public int encodedKbps() {
    return encodedKbps;
  }

  double kbps() {
    return kbps;
  }

  /** In MP4, for a file of so many seconds. Where the track has ended, it takes next to nothing. */
  public Bandwidth bandwidth(double seconds) {
    double heardShare =
        format.durationUs() == 0 ? 1 : Math.min(1, Times.seconds(format.durationUs()) / seconds);
    double boxesKbps =
        FRAGMENT_KBPS + SAMPLE_TABLE_KILOBITS * config.sampleRateHz() / AacConfig.SAMPLES_PER_FRAME;
    return new Bandwidth(
        1000 * (long) Math.ceil(kbps + boxesKbps),
        Math.round(1000 * (heardShare * kbps + boxesKbps)));
  }

  AacConfig config() {
    return config;
  }

  /**
   * One segment's frames, with {@code shiftUs} added to their times. Each frame of the track is in
   * exactly one segment.
   */
  List<CodedFrame> frames(Source source, SegmentTable table, int segment, long shiftUs) {
    long frameUs = new Timescale(config.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
    // The first frame that is heard needs the one before it; the rest of any pre-roll is left out.
    // The extra millisecond is for rounded times.
    long fromUs = table.startUs(segment) - (segment == 0 ? frameUs + 1000 : 0);
    StoredWindow window =
        new StoredWindow(
            source,
            fromUs,
            table.endUs(segment) + (table.isLast(segment) ? Times.US_PER_SECOND : 0));
    List<CodedFrame> stored =
        encodedKbps == 0
            ? window.audio(format.index())
            : window.aac(format.index(), encodedKbps * 1000L, 0);
    // An encoder's times are exact, and so are their own grid.
    long gridUs = encodedKbps == 0 || stored.isEmpty() ? format.startUs() : stored.get(0).timeUs();
    return AacTimeline.covering(
        stored.stream()
            .map(frame -> frame.shifted(shiftUs))
            .filter(frame -> frame.timeUs() >= 0)
            .toList(),
        config,
        new TimeWindow(table.startUs(segment) + shiftUs, table.endUs(segment) + shiftUs),
        gridUs + shiftUs);
  }

  public byte[] init() {
    return writer().init();
  }

  /** One segment as MP4. */
  public byte[] fragment(Source source, SegmentTable table, int segment) {
    List<CodedFrame> frames = frames(source, table, segment, -table.startUs(0));
    long endUs = table.endUs(segment) - table.startUs(0);
    return writer()
        .fragment(
            segment + 1,
            Map.of(1, table.isLast(segment) ? AacTimeline.endingAt(frames, endUs) : frames),
            List.of());
  }

  private Mp4Writer writer() {
    return new Mp4Writer(List.of(Mp4Track.aac(1, config)));
  }
}
