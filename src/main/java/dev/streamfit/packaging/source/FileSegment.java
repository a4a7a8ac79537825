package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.io.Source;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.mp4.Mp4Packer;
import dev.streamfit.packaging.ts.ContinuityCounters;
import dev.streamfit.packaging.ts.PcrClock;
import dev.streamfit.packaging.ts.Pes;
import dev.streamfit.packaging.ts.TsPacker;
import dev.streamfit.packaging.ts.TsProgram;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One segment of a plain file: MP4 with the video alone, or MPEG-TS with the main audio too. */
public final class FileSegment extends SourceSegment {
  /** Leaves room for decoding times and the clock reference before the first picture. */
  private static final long TS_START_US = 10 * Times.US_PER_SECOND;

  /** The last window reaches this far past the stated end, which may be the last frame's start. */
  private static final long END_SLACK_US = 25_000;

  private final Source source;
  private final SegmentedFile file;
  private final SegmentTable table;
  private final int index;
  private final Format format;
  private final long shiftUs;

  /**
   * How a file's segments are made.
   *
   * @param burntSubtitles the index of a track to draw into the picture, or -1
   */
  public record Format(Segmentation segmentation, boolean transportStream, int burntSubtitles) {}

  public FileSegment(Source source, SegmentedFile file, Format format, int index) {
    super(source.name());
    this.source = source;
    this.file = file;
    this.format = format;
    this.index = index;
    table = file.table(format.segmentation);
    shiftUs = (format.transportStream ? TS_START_US : 0) - table.startUs(0);
  }

  /** Evenly spread, since reading the true ones would take another pass over the file. */
  @Override
  public long[] frameTimesUs() {
    double fps = file.extent().fps();
    long firstUs = table.startUs(index) + shiftUs;
    return LongStream.range(0, Math.max(1, Math.round(seconds() * fps)))
        .map(frame -> firstUs + Times.micros(frame / fps))
        .toArray();
  }

  @Override
  public long videoEndUs() {
    return table.endUs(index) + shiftUs;
  }

  @Override
  public EngineInput engineInput() {
    long endUs = table.endUs(index) + (table.isLast(index) ? END_SLACK_US : 0);
    return new EngineInput(source, table.startUs(index), endUs, true, shiftUs);
  }

  @Override
  public Settings settings(EngineInput input, Settings base) {
    return input
        .settings(base)
        .withFilledWindow(true)
        .withEvenJoins(table.count() > 1)
        .withBurntSubtitles(format.burntSubtitles);
  }

  @Override
  public double seconds() {
    return table.seconds(index);
  }

  @Override
  public long sourceBytes() {
    double muxedKbps = file.muxedKbps(file.muxedAudioKbps(Double.POSITIVE_INFINITY));
    return Math.round(
        file.sourceKbps(table, index, format.transportStream, muxedKbps)
            * seconds()
            / KILOBITS_PER_BYTE);
  }

  /** Its rate at the source over the file's mean. */
  public double relativeCost() {
    return table.videoKbps(index) / file.videoKbps();
  }

  @Override
  public int audioKbps(double totalKbps) {
    return format.transportStream ? file.muxedAudioKbps(totalKbps) : 0;
  }

  @Override
  public Packer packer(@Nullable Rendition given, int audioKbps) {
    Rendition rendition = Objects.requireNonNull(given);
    long reorderTicks = rendition.reorderTicks(Timescale.MPEG);
    if (!format.transportStream) {
      return Mp4Packer.ofVideoAlone(rendition, index + 1);
    }
    Optional<AudioRendition> audio = file.info().audio().map(track -> file.audio(track, audioKbps));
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
        TsProgram.AUDIO_PID, audio.config(), audio.frames(source, table, index, shiftUs));
  }

  /** The segment with the source's own video; empty if a decoder could not start with that. */
  public Optional<byte[]> copy(Rendition rendition) {
    StoredFrames.Run run = CopiedVideo.frames(source, file, table, index);
    if (run.frames().isEmpty()) {
      return Optional.empty();
    }
    Packer packer = packer(rendition, rendition.audioKbps());
    run.frames().forEach(frame -> packer.write(frame.shifted(shiftUs)));
    // The last picture stays until the next segment, or for as long as the sound goes on.
    packer.endAt(run.nextKeyUs() == Packet.NO_TIME ? videoEndUs() : run.nextKeyUs() + shiftUs);
    return Optional.of(packer.pack());
  }
}
