package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.io.Source;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.plan.AudioPolicy;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** A plain file, cut into segments. One table drives both the manifests and the encoder. */
public final class SegmentedFile {
  /** Bounds the length of a playlist. */
  private static final int MAX_HOURS = 48;

  private final SourceInfo info;
  private final List<Long> boundariesUs;
  private final boolean onKeyFrames;
  private final long[] videoBytes;
  private final double sourceAudioKbps;

  private SegmentedFile(SourceInfo info, SegmentBoundaries boundaries, double sourceAudioKbps) {
    this.info = info;
    this.sourceAudioKbps = sourceAudioKbps;
    boundariesUs = boundaries.timesUs();
    onKeyFrames = boundaries.onKeyFrames();
    videoBytes = new long[segmentCount()];
    for (FrameTable.Entry entry : info.frames().entries()) {
      int found = Collections.binarySearch(boundariesUs, entry.timeUs());
      videoBytes[Math.max(0, Math.min(segmentCount() - 1, found >= 0 ? found : -found - 2))] +=
          entry.bytes();
    }
  }

  /** Cuts a file. If it declares no audio rate, the middle segment's is measured. */
  public static SegmentedFile of(Source source, SourceInfo info) {
    if (info.durationUs() <= 0 || info.durationUs() > TimeUnit.HOURS.toMicros(MAX_HOURS)) {
      throw PictureLimits.exceeded(
          source.name(), "its length is not stated, or is", MAX_HOURS + " hours");
    }
    SegmentBoundaries boundaries =
        SegmentBoundaries.of(
            info.frames().entries(),
            info.startUs(),
            info.video().startUs(),
            info.video().startUs() + info.durationUs());
    double audioKbps = info.audio().map(SourceInfo.Audio::bitsPerSecond).orElse(0L) / 1000.0;
    if (audioKbps <= 0 && info.audio().isPresent()) {
      int middle = (boundaries.timesUs().size() - 1) / 2;
      long fromUs = boundaries.timesUs().get(middle);
      long toUs = boundaries.timesUs().get(middle + 1);
      audioKbps =
          CodedFrame.totalBytes(new StoredWindow(source, fromUs, toUs).audio())
              * KILOBITS_PER_BYTE
              / Times.seconds(toUs - fromUs);
    }
    return new SegmentedFile(info, boundaries, audioKbps);
  }

  public SourceInfo info() {
    return info;
  }

  /** The segments' times, counted from the file's start. */
  public VodPresentation presentation() {
    return new VodPresentation(boundariesUs.stream().map(us -> us - info.startUs()).toList());
  }

  public int segmentCount() {
    return boundariesUs.size() - 1;
  }

  long startUs(int segment) {
    return boundariesUs.get(segment);
  }

  long endUs(int segment) {
    return boundariesUs.get(segment + 1);
  }

  public double seconds(int segment) {
    return Times.seconds(endUs(segment) - startUs(segment));
  }

  /** The source's configuration, if its video can be served without encoding it. */
  public Optional<CodecConfig> copyableVideo() {
    return copyableAvc().map(config -> config);
  }

  Optional<AvcConfig> copyableAvc() {
    try {
      return info.copyableAvcC()
          .filter(unused -> onKeyFrames && info.frames().startsCleanly())
          .map(AvcConfig::new);
    } catch (IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  /** The rendition that copies the video. */
  public Rendition copyRendition(int audioKbps) {
    return Rendition.of(Rendition.Treatment.COPY, info.video(), info.size(), 1)
        .withAudio(audioKbps, 0);
  }

  /** What the audio is encoded at, or 0 to copy it, within a total of so many kbit/s. */
  public int audioKbps(double totalKbps) {
    boolean copyable =
        info.audio().map(audio -> AacConfig.of(audio.aacConfig().array()).isPresent()).orElse(true);
    return AudioPolicy.FILE.renditionKbps(
        copyable ? sourceAudioKbps * TsOverhead.AUDIO_FACTOR : Double.POSITIVE_INFINITY,
        Math.min(totalKbps, Integer.MAX_VALUE));
  }

  /** The rate of {@link #audio}; 0 if there is none. */
  public double sentAudioKbps(int audioKbps) {
    return audio(audioKbps).map(AudioRendition::kbps).orElse(0.0);
  }

  /** The audio as it goes out. */
  public Optional<AudioRendition> audio(int audioKbps) {
    return info.audio().map(audio -> new AudioRendition(audio, sourceAudioKbps, audioKbps));
  }

  /**
   * About what a segment takes with the source's video: with the audio in MPEG-TS, or alone in MP4.
   */
  double sourceKbps(int segment, boolean transportStream, int audioKbps) {
    // An index of key frames alone, which lists under a tenth of all, has
    // the bytes between them, audio included.
    boolean keyFramesOnly =
        info.frames().entries().size()
            < info.frameRate().value() * Times.seconds(info.durationUs()) / 10;
    double videoKbps =
        onKeyFrames
            ? videoBytes[segment] * KILOBITS_PER_BYTE / seconds(segment)
                - (keyFramesOnly ? sourceAudioKbps : 0)
            : info.bitsPerSecond() / 1000 - sourceAudioKbps;
    if (!transportStream) {
      return videoKbps + info.frameRate().value() * Mp4Writer.BYTES_PER_FRAME * KILOBITS_PER_BYTE;
    }
    double containerKbps =
        (info.frameRate().value() * TsOverhead.meanFrameBytes(0)
                + TsOverhead.BYTES_PER_SEGMENT / seconds(segment))
            * KILOBITS_PER_BYTE;
    return videoKbps * TsOverhead.PACKET_BYTES / TsOverhead.PAYLOAD_BYTES
        + containerKbps
        + TsOverhead.AUDIO_FACTOR * sentAudioKbps(audioKbps);
  }

  /**
   * The rates of a rendition in which each segment has the source's rate, but at most {@code
   * capKbps}.
   */
  public Bandwidth bandwidth(boolean transportStream, int audioKbps, double capKbps) {
    double peakKbps = 0;
    double kilobits = 0;
    for (int segment = 0; segment < segmentCount(); segment++) {
      double kbps = Math.min(capKbps, sourceKbps(segment, transportStream, audioKbps));
      peakKbps = Math.max(peakKbps, kbps);
      kilobits += kbps * seconds(segment);
    }
    return new Bandwidth(
        Math.round(1000 * peakKbps),
        Math.round(1000 * kilobits / Times.seconds(endUs(segmentCount() - 1) - startUs(0))));
  }

  /** The init segment of a video rendition in DASH. */
  public static byte[] videoInit(Rendition rendition, CodecConfig config) {
    return new Mp4Writer(List.of(Mp4Track.video(1, Timescale.MPEG, rendition, config))).init();
  }
}
