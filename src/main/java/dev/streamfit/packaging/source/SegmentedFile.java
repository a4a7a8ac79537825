package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.media.read.SeekIndex;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.plan.AudioPolicy;
import dev.streamfit.transcode.probe.Extent;
import dev.streamfit.transcode.probe.FileSurvey;
import dev.streamfit.transcode.probe.SampleTimes;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * A plain file, cut into segments. It is a plain value that holds no index of frames, and can be
 * stored.
 *
 * @param trackKbps each audio track's rate, by the track's index
 * @param videoKbps the source's mean
 * @param offersCopy whether, going by its header and index, its video can be served as it is
 */
public record SegmentedFile(
    SourceInfo info,
    SeekIndex seekIndex,
    Extent extent,
    SampleTimes sampleTimes,
    List<Double> trackKbps,
    double videoKbps,
    boolean offersCopy,
    Map<Segmentation, SegmentTable> tables) {
  /** Bounds the length of a playlist. */
  private static final int MAX_HOURS = 48;

  /** Players step over a picture that starts this much after the sound. Chosen. */
  private static final long MAX_COPY_DELAY_US = 250_000;

  /** hls.js never starts a shorter stream with sound, so its last picture is held. */
  private static final long MIN_PLAYABLE_US = 250_000;

  public static SegmentedFile of(String name, FileSurvey survey) {
    SourceInfo info = survey.info();
    long startUs = info.startUs();
    long videoStartUs = info.video().startUs();
    long ownEndUs = Math.max(survey.endUs(), videoStartUs + info.video().frameDurationUs());
    boolean held = ownEndUs - startUs < MIN_PLAYABLE_US && info.audio().isPresent();
    long endUs = held ? startUs + SegmentBoundaries.MIN_SEGMENT_US : ownEndUs;
    if (endUs - startUs > TimeUnit.HOURS.toMicros(MAX_HOURS)) {
      throw PictureLimits.exceeded(name, "its length is", MAX_HOURS + " hours");
    }
    FrameTable frames = survey.frames();
    double audioKbps = survey.trackKbps().stream().mapToDouble(Double::doubleValue).sum();
    double seconds = Times.seconds(endUs - startUs);
    double videoKbps =
        frames.keysOnly()
            ? Math.max(1, info.sizeBytes() * KILOBITS_PER_BYTE / seconds - audioKbps)
            : Arrays.stream(frames.bytes()).sum() * KILOBITS_PER_BYTE / seconds;
    Function<SegmentBoundaries, SegmentTable> counted =
        cuts -> SegmentTable.of(cuts, frames, videoKbps, audioKbps);
    long statedEndUs = videoStartUs + info.durationUs();
    boolean stated = info.durationUs() > 0 && statedEndUs < endUs + Times.US_PER_SECOND;
    Map<Segmentation, SegmentTable> tables = new EnumMap<>(Segmentation.class);
    tables.put(
        Segmentation.VERSION_1,
        counted.apply(
            SegmentBoundaries.of(
                survey.listed(),
                startUs,
                videoStartUs,
                stated ? statedEndUs : endUs,
                SegmentBoundaries.MIN_KEY_SEGMENT_US)));
    SegmentBoundaries onKeys =
        SegmentBoundaries.of(
            frames, startUs, videoStartUs, endUs, SegmentBoundaries.MIN_SEGMENT_US);
    tables.put(Segmentation.KEY_FRAMES, counted.apply(onKeys));
    tables.put(
        Segmentation.SHORT,
        counted.apply(
            ShortBoundaries.of(
                frames.keyTimesUs(), startUs, videoStartUs, endUs, info.frameRate().value())));
    boolean offersCopy =
        survey.storedAsShown()
            && !held
            && onKeys.onKeyFrames()
            && videoStartUs - startUs <= MAX_COPY_DELAY_US
            && avcConfigOf(info).isPresent();
    Extent extent = survey.extent();
    return new SegmentedFile(
        info,
        survey.seekIndex(),
        extent,
        SampleTimes.of(frames, extent, info.size()),
        survey.trackKbps(),
        videoKbps,
        offersCopy,
        tables);
  }

  public SegmentTable table(Segmentation segmentation) {
    return Objects.requireNonNull(tables.get(segmentation));
  }

  /** The times of its short segments, counted from the file's start. */
  public VodPresentation presentation() {
    return table(Segmentation.SHORT).presentation();
  }

  /** The source's configuration, if browsers can show its video. */
  public Optional<CodecConfig> videoConfig() {
    return avcConfigOf(info).map(config -> config);
  }

  static Optional<AvcConfig> avcConfigOf(SourceInfo info) {
    try {
      return info.copyableAvcC().map(AvcConfig::new);
    } catch (IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  /** The rendition that copies the video. */
  public Rendition copyRendition(int audioKbps) {
    return Rendition.of(Rendition.Treatment.COPY, info.video(), info.size(), 1)
        .withAudio(audioKbps, 0);
  }

  /** A track as it goes out within a total of so many kbit/s. */
  public AudioRendition audioWithin(SourceInfo.Audio track, double totalKbps) {
    double copiedKbps =
        AudioRendition.canCopy(track) ? trackKbps.get(track.index()) : Double.POSITIVE_INFINITY;
    return audio(
        track, AudioPolicy.FILE.renditionKbps(copiedKbps, Math.min(totalKbps, Integer.MAX_VALUE)));
  }

  /** A track encoded at a rate, or with 0 copied. */
  public AudioRendition audio(SourceInfo.Audio track, int audioKbps) {
    return new AudioRendition(track, trackKbps.get(track.index()), audioKbps);
  }

  /** What MPEG-TS encodes the main track at, or 0 to copy it, within a total of so many kbit/s. */
  public int muxedAudioKbps(double totalKbps) {
    return info.audio().map(track -> audioWithin(track, totalKbps).encodedKbps()).orElse(0);
  }

  /** What the main track takes in MPEG-TS, when it is encoded at a rate or with 0 copied. */
  public double muxedKbps(int audioKbps) {
    return info.audio()
        .map(track -> TsOverhead.AUDIO_FACTOR * audio(track, audioKbps).kbps())
        .orElse(0.0);
  }

  /**
   * About what a segment takes with the source's video: with the audio in MPEG-TS, or alone in MP4.
   */
  double sourceKbps(SegmentTable table, int segment, boolean transportStream, double muxedKbps) {
    double ownKbps = table.videoKbps(segment);
    if (!transportStream) {
      return ownKbps + extent.fps() * Mp4Writer.BYTES_PER_FRAME * KILOBITS_PER_BYTE;
    }
    double containerKbps =
        (extent.fps() * TsOverhead.meanFrameBytes(0)
                + TsOverhead.BYTES_PER_SEGMENT / table.seconds(segment))
            * KILOBITS_PER_BYTE;
    return ownKbps * TsOverhead.PACKET_BYTES / TsOverhead.PAYLOAD_BYTES + containerKbps + muxedKbps;
  }

  /**
   * The rates of a rendition in which each segment has the source's rate, but at most {@code
   * capKbps}.
   */
  public Bandwidth bandwidth(
      SegmentTable table, boolean transportStream, int audioKbps, double capKbps) {
    double muxedKbps = transportStream ? muxedKbps(audioKbps) : 0;
    double peakKbps = 0;
    double kilobits = 0;
    for (int segment = 0; segment < table.count(); segment++) {
      double kbps = Math.min(capKbps, sourceKbps(table, segment, transportStream, muxedKbps));
      peakKbps = Math.max(peakKbps, kbps);
      kilobits += kbps * table.seconds(segment);
    }
    return new Bandwidth(
        Math.round(1000 * peakKbps), Math.round(1000 * kilobits / table.totalSeconds()));
  }

  /** The init segment of a video rendition. */
  public static byte[] videoInit(Rendition rendition, CodecConfig config) {
    return new Mp4Writer(List.of(Mp4Track.video(1, Timescale.MPEG, rendition, config))).init();
  }
}
