package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.mp4.Mp4Packer;
import dev.streamfit.packaging.ts.ContinuityCounters;
import dev.streamfit.packaging.ts.PcrClock;
import dev.streamfit.packaging.ts.Pes;
import dev.streamfit.packaging.ts.TsPacker;
import dev.streamfit.packaging.ts.TsProgram;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One segment of a plain file: MPEG-TS with audio for HLS, or MP4 without for DASH. */
public final class FileSegment extends SourceSegment {
  /** Leaves room for decoding times and the clock reference before the first picture. */
  private static final long TS_START_US = 10 * Times.US_PER_SECOND;

  /** The index tells a key frame's time this closely, even where the frame rate varies. */
  private static final long KEY_TOLERANCE_US = 250_000;

  private final Source source;
  private final SegmentedFile file;
  private final int index;
  private final boolean transportStream;
  private final long shiftUs;
  private @Nullable List<CodedFrame> stored;

  public FileSegment(Source source, SegmentedFile file, int index, boolean transportStream) {
    super(source.name());
    this.source = source;
    this.file = file;
    this.index = index;
    this.transportStream = transportStream;
    shiftUs = (transportStream ? TS_START_US : 0) - file.info().startUs();
  }

  /** The last segment takes whatever the container's stated length leaves over. */
  private long windowEndUs() {
    return file.endUs(index) + (index == file.segmentCount() - 1 ? KEY_TOLERANCE_US : 0);
  }

  @Override
  public List<CodedFrame> frames() {
    if (stored == null) {
      TimeWindow own = new TimeWindow(file.startUs(index) + shiftUs, windowEndUs() + shiftUs);
      stored =
          read(file.startUs(index), windowEndUs()).stream()
              .filter(frame -> own.includes(frame.timeUs()))
              .toList();
    }
    return stored;
  }

  private List<CodedFrame> read(long fromUs, long toUs) {
    return shifted(new StoredWindow(source, fromUs, toUs).video());
  }

  private List<CodedFrame> shifted(List<CodedFrame> frames) {
    return frames.stream().map(frame -> frame.shifted(shiftUs)).toList();
  }

  @Override
  public EngineInput engineInput() {
    return new EngineInput(source, file.startUs(index), windowEndUs(), true, shiftUs);
  }

  @Override
  public double seconds() {
    return file.seconds(index);
  }

  @Override
  public long sourceBytes() {
    return Math.round(
        file.sourceKbps(index, transportStream, audioKbps(Double.POSITIVE_INFINITY))
            * seconds()
            / KILOBITS_PER_BYTE);
  }

  @Override
  public int audioKbps(double totalKbps) {
    return transportStream ? file.audioKbps(totalKbps) : 0;
  }

  @Override
  public Packer packer(@Nullable Rendition given, int audioKbps) {
    Rendition rendition = Objects.requireNonNull(given);
    long reorderTicks = rendition.reorderTicks(Timescale.MPEG);
    if (!transportStream) {
      return Mp4Packer.ofVideoAlone(rendition, index + 1);
    }
    Optional<AudioRendition> audio = file.audio(audioKbps);
    TsProgram program = TsProgram.standard(audio.isPresent());
    return new TsPacker(
        program,
        ContinuityCounters.forSegment(index, program),
        audio.map(this::packetise).orElse(List.of()),
        video -> DecodeTimes.withDelay(video, Timescale.MPEG.toUs(reorderTicks)),
        frames -> PcrClock.DEFAULT);
  }

  private List<Pes> packetise(AudioRendition audio) {
    return TsPacker.audioPackets(
        TsProgram.AUDIO_PID, audio.config(), shifted(audio.frames(source, file, index)));
  }

  /** The segment with the source's own video, from key frame to key frame. */
  public byte[] copy(Rendition rendition) {
    AvcConfig config =
        file.copyableAvc()
            .orElseThrow(() -> Failures.usage(name() + ": its video cannot be copied"));
    long fromUs = file.startUs(index) - KEY_TOLERANCE_US;
    long toUs =
        index == file.segmentCount() - 1 ? Long.MAX_VALUE : file.endUs(index) - KEY_TOLERANCE_US;
    List<CodedFrame> frames =
        read(fromUs, toUs).stream()
            .dropWhile(frame -> !frame.key() || frame.timeUs() < fromUs + shiftUs)
            .map(config::toAnnexB)
            .toList();
    return packer(rendition, rendition.audioKbps()).pack(frames);
  }
}
