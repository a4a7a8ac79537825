package dev.streamfit.packaging;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.packaging.ts.TsWriter;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;

/** A plain file, cut into segments. One table drives both the manifests and the encoder. */
public final class SegmentedFile {
  private static final long MIN_SEGMENT_US = 3 * Times.US_PER_SECOND;
  private static final long MIN_LAST_SEGMENT_US = Times.US_PER_SECOND;
  private static final long MAX_SEGMENT_US = 12 * Times.US_PER_SECOND;
  private static final long SPLIT_US = 4 * Times.US_PER_SECOND;
  private static final long MAX_FILE_US = 48 * 3600 * Times.US_PER_SECOND;

  /** The delimiter, the PES header and on average half a packet of stuffing. */
  private static final int TS_BYTES_PER_FRAME = 120;

  private final SourceInfo info;
  private final List<Long> boundariesUs = new ArrayList<>();
  private final long[] videoBytes;
  private final double sourceAudioKbps;
  private final boolean onKeyFrames;

  public SegmentedFile(Source source, SourceInfo outline) {
    this.info = outline;
    if (outline.durationUs() <= 0 || outline.durationUs() > MAX_FILE_US) {
      throw new StreamfitException(
          Kind.UNSUPPORTED,
          source.name() + ": its length is not stated, or is over the limit of 48 hours");
    }
    onKeyFrames = cut(outline.videoStartUs() + outline.durationUs());
    videoBytes = new long[segmentCount()];
    for (FrameTable.Entry entry : outline.frames().entries()) {
      int found = Collections.binarySearch(boundariesUs, entry.timeUs());
      videoBytes[Math.max(0, Math.min(segmentCount() - 1, found >= 0 ? found : -found - 2))] +=
          entry.bytes();
    }
    long declared = outline.audio().map(SourceInfo.Audio::bitsPerSecond).orElse(0L);
    sourceAudioKbps =
        declared > 0 || outline.audio().isEmpty() ? declared / 1000.0 : measureAudioKbps(source);
  }

  private double measureAudioKbps(Source source) {
    int middle = segmentCount() / 2;
    List<CodedFrame> sound = new StoredWindow(source, startUs(middle), endUs(middle)).sound();
    return sound.stream().mapToInt(frame -> frame.data().capacity()).sum()
        * 0.008
        / seconds(middle);
  }

  /** Cuts at key frames where they allow it, and says whether they did throughout. */
  private boolean cut(long endUs) {
    TreeSet<Long> framesUs = new TreeSet<>();
    List<Long> keysUs = new ArrayList<>(List.of(info.videoStartUs()));
    for (FrameTable.Entry entry : info.frames().entries()) {
      framesUs.add(entry.timeUs());
      if (entry.key()
          && entry.timeUs() >= keysUs.get(keysUs.size() - 1) + MIN_SEGMENT_US - 1000
          && entry.timeUs() <= endUs - MIN_LAST_SEGMENT_US) {
        keysUs.add(entry.timeUs());
      }
    }
    keysUs.add(endUs);
    boolean everyFrameListed = info.frames().entries().stream().anyMatch(entry -> !entry.key());
    boundariesUs.add(info.startUs());
    for (int at = 1; at < keysUs.size(); at++) {
      long spanUs = keysUs.get(at) - keysUs.get(at - 1);
      long parts = spanUs > MAX_SEGMENT_US ? spanUs / SPLIT_US : 1;
      for (long part = 1; part < parts; part++) {
        long wantedUs = keysUs.get(at - 1) + spanUs * part / parts;
        // Starting on a frame keeps a segment from being empty where the picture stands still.
        long startUs =
            everyFrameListed
                ? Objects.requireNonNullElse(framesUs.ceiling(wantedUs), wantedUs)
                : wantedUs;
        if (startUs >= boundariesUs.get(boundariesUs.size() - 1) + MIN_LAST_SEGMENT_US
            && startUs <= keysUs.get(at) - MIN_LAST_SEGMENT_US) {
          boundariesUs.add(startUs);
        }
      }
      boundariesUs.add(keysUs.get(at));
    }
    return boundariesUs.size() == keysUs.size() && !framesUs.isEmpty();
  }

  public SourceInfo info() {
    return info;
  }

  /** The segments' times, counted from the film's start. */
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

  double seconds(int segment) {
    return Times.seconds(endUs(segment) - startUs(segment));
  }

  /** The source's configuration, if its video can be served without encoding it. */
  public Optional<AvcConfig> copyableVideo() {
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
    return new Rendition(
        Rendition.Treatment.COPY,
        info.size(),
        1,
        info.frameRate(),
        info.pixelAspectAt(info.size()),
        audioKbps,
        0);
  }

  /** What the sound is encoded at, or 0 to copy it, within a total of so many kbit/s. */
  public int audioKbps(double totalKbps) {
    boolean copyable =
        info.audio().map(sound -> AacConfig.of(sound.aacConfig().array()).isPresent()).orElse(true);
    return SourceSegment.audioKbps(
        copyable ? sourceAudioKbps * TsOverhead.SOUND_FACTOR : Double.POSITIVE_INFINITY,
        Math.min(totalKbps, Integer.MAX_VALUE));
  }

  /** The sound as it goes out. */
  public Optional<AudioRendition> audio(int audioKbps) {
    return info.audio().map(sound -> new AudioRendition(sound, sourceAudioKbps, audioKbps));
  }

  /**
   * About what a segment takes with the source's video: with the sound in MPEG-TS, or alone in MP4.
   */
  double sourceKbps(int segment, boolean transportStream, int audioKbps) {
    // An index of key frames alone gives distances, which include the sound.
    boolean distances =
        info.frames().entries().size()
            < info.frameRate().value() * Times.seconds(info.durationUs()) / 10;
    double videoKbps =
        onKeyFrames
            ? videoBytes[segment] * 0.008 / seconds(segment) - (distances ? sourceAudioKbps : 0)
            : info.bitsPerSecond() / 1000 - sourceAudioKbps;
    if (!transportStream) {
      return videoKbps + info.frameRate().value() * Mp4Writer.BYTES_PER_FRAME * 0.008;
    }
    double containerKbps =
        (info.frameRate().value() * TS_BYTES_PER_FRAME
                + TsOverhead.BYTES_PER_SEGMENT / seconds(segment))
            * 0.008;
    return videoKbps * TsReader.PACKET_BYTES / TsWriter.PAYLOAD_BYTES
        + containerKbps
        + TsOverhead.SOUND_FACTOR * audio(audioKbps).map(AudioRendition::kbps).orElse(0.0);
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
  public static byte[] videoInit(Rendition rendition, AvcConfig config) {
    return new Mp4Writer(
            List.of(
                Mp4Track.h264(
                    1,
                    Timescale.MPEG,
                    rendition.reorderTicks(Timescale.MPEG),
                    rendition.size(),
                    rendition.pixelAspect(),
                    config)))
        .init();
  }
}
