package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.mp4.Box;
import dev.streamfit.packaging.mp4.Mp4Packer;
import dev.streamfit.packaging.mp4.Mp4Reader;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.packaging.ts.Pes;
import dev.streamfit.packaging.ts.TsProgram;
import dev.streamfit.packaging.ts.TsWriter;
import dev.streamfit.picture.BitRate;
import dev.streamfit.transcode.plan.AudioPolicy;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An origin's fragmented MP4 segment. Event boxes and other tracks are carried over as they are,
 * unless the audio is to be encoded.
 */
public final class Mp4Segment extends OriginSegment {

  private final Mp4Reader reader;
  private final Mp4Reader.Contents contents;
  private final Mp4Track video;
  private final long fileOffset;

  /** Opens a segment whose bytes start at {@code fileOffset} in their file. */
  public Mp4Segment(
      String name, byte[] init, byte[] segment, long fileOffset, PlaylistPosition position) {
    super(name, segment.length, position);
    this.fileOffset = fileOffset;
    reader = new Mp4Reader(name, init);
    video = reader.video();
    contents = reader.read(segment, fileOffset);
    if (stored().isEmpty()) {
      throw Failures.badInput(name, "has no pictures");
    }
  }

  /** A rendition's init segment, from the origin's. */
  public static byte[] init(
      String name, byte[] originInit, Rendition rendition, CodecConfig config) {
    Mp4Reader reader = new Mp4Reader(name, originInit);
    Mp4Track video = reader.video();
    return writer(
            name,
            reader,
            Mp4Track.video(video.id(), video.timescale(), rendition, config),
            rendition.audioKbps())
        .init();
  }

  private static Mp4Writer writer(String name, Mp4Reader reader, Mp4Track video, int audioKbps) {
    Stream<Mp4Track> audio =
        encodedAudio(reader, audioKbps)
            .map(track -> SegmentSound.encodedTrack(name, track, audioKbps))
            .stream();
    return new Mp4Writer(reader.tracksWith(Stream.concat(Stream.of(video), audio).toList()));
  }

  private static Optional<Mp4Track> encodedAudio(Mp4Reader reader, int audioKbps) {
    return SegmentSound.onlyTrack(reader).filter(unused -> audioKbps > 0);
  }

  private SegmentSound sound(Mp4Track audio) {
    List<CodedFrame> before = reader.readLeadIn(position().previous(), fileOffset, audio);
    return new SegmentSound(name(), audio, before, contents.of(audio), position().last());
  }

  @Override
  public int audioKbps(double totalKbps) {
    SegmentSound sound = SegmentSound.onlyTrack(reader).map(this::sound).orElse(null);
    if (sound == null) {
      return 0;
    }
    double copiedKbps = CodedFrame.totalBytes(sound.own()) * BitRate.KILOBITS_PER_BYTE / seconds();
    int encodedKbps = AudioPolicy.ORIGIN_STREAM.renditionKbps(copiedKbps, totalKbps);
    return encodedKbps > 0 && sound.isDecodable() ? encodedKbps : 0;
  }

  @Override
  List<CodedFrame> stored() {
    return contents.of(video);
  }

  @Override
  List<CodedFrame> storedBefore() {
    return reader.readBefore(position().previous(), fileOffset, video);
  }

  @Override
  public byte[] videoInit() {
    return new Mp4Writer(List.of(video.withEdit(0))).init();
  }

  @Override
  byte[] videoAlone(List<CodedFrame> frames, long byUs) {
    // FFmpeg answers negative composition offsets by moving every time, so it is shown none.
    long earlyUs =
        frames.stream().mapToLong(frame -> frame.decodeUs() - frame.timeUs()).max().orElse(0);
    List<CodedFrame> moved =
        frames.stream()
            .map(
                frame ->
                    frame.withTimes(
                        frame.timeUs() + byUs, frame.decodeUs() + byUs - Math.max(0, earlyUs)))
            .toList();
    return new Mp4Writer(List.of(video.withEdit(0)))
        .fragment(1, Map.of(video.id(), moved), List.of());
  }

  @Override
  public Optional<AvcConfig> avcConfig() {
    return Box.parsing(name(), video::avcConfig);
  }

  /** Our init segment drops the origin's rotation, {@code clap} and {@code pasp}. */
  @Override
  public boolean displaysLikeTranscoded(SourceInfo info) {
    if (info.copyableAvcC().isEmpty()) {
      return false;
    }
    CodedFrame first = avcConfig().orElseThrow().toAnnexB(stored().get(0));
    byte[] data = NalUnits.withDelimiter(first.data());
    long atUs = EngineInput.SAFE_START_US;
    Pes pes =
        Pes.of(TsProgram.VIDEO_PID, Pes.VIDEO_STREAM, first.withData(data).withTimes(atUs, atUs));
    byte[] bare = TsWriter.standalone(TsProgram.standard(false), List.of(pes));
    SourceInfo own = SourceInfo.read(Source.of(name(), bare));
    return own.size().equals(info.size())
        && own.video().pixelAspectAt(own.size()).equals(info.video().pixelAspectAt(own.size()));
  }

  @Override
  public Packer packer(@Nullable Rendition rendition, int audioKbps) {
    Mp4Track ours =
        video.withEdit(Objects.requireNonNull(rendition).reorderTicks(video.timescale()));
    Mp4Reader.Contents others =
        encodedAudio(reader, audioKbps)
            .map(audio -> contents.with(audio, sound(audio).encode(audioKbps)))
            .orElse(contents);
    return new Mp4Packer(rendition.codec(), writer(name(), reader, ours, audioKbps), ours, others);
  }

  /** The origin's own H.264, repacked so that it plays after a rendition's init segment. */
  public Optional<byte[]> repack(Rendition rendition) {
    return avcConfig()
        .filter(unused -> video.isUpright())
        .map(
            config ->
                packer(rendition, rendition.audioKbps())
                    .pack(stored().stream().map(config::toAnnexB).toList()));
  }
}
