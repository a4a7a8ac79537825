package dev.streamfit.proxy.segment;

import dev.streamfit.adapt.Outline;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An origin's fragmented MP4 segment. Other tracks and event boxes are carried over as they are.
 */
public final class Mp4Cut extends OriginCut {

  private final Mp4Reader reader;
  private final Mp4Reader.Contents contents;
  private final Mp4Track video;
  private final long fileOffset;

  /** Opens a segment whose bytes start at {@code fileOffset} in their file. */
  public Mp4Cut(String name, byte[] init, byte[] segment, long fileOffset, Place place) {
    super(name, segment.length, place);
    this.fileOffset = fileOffset;
    reader = new Mp4Reader(name, init);
    video = reader.video();
    contents = reader.read(segment, fileOffset);
    if (stored().isEmpty()) {
      throw new StreamfitException(Kind.BAD_INPUT, name + ": has no pictures");
    }
  }

  /** A rendition's init segment, from the origin's. */
  public static byte[] init(String name, byte[] originInit, Rendition rendition, AvcConfig config) {
    Mp4Reader reader = new Mp4Reader(name, originInit);
    Mp4Track video = reader.video();
    Mp4Track ours =
        Mp4Track.h264(
            video.id(),
            video.clock(),
            rendition.reorderTicks(video.clock()),
            rendition.size(),
            rendition.pixelAspect(),
            config);
    return writer(reader, ours).init();
  }

  private static Mp4Writer writer(Mp4Reader reader, Mp4Track video) {
    return new Mp4Writer(
        reader.tracks().stream()
            .filter(track -> !track.isVideo() || track.id() == video.id())
            .map(track -> track.isVideo() ? video : track)
            .toList());
  }

  @Override
  List<Unit> stored() {
    return contents.of(video);
  }

  @Override
  List<Unit> storedBefore() {
    List<Unit> frames = new ArrayList<>();
    // Byte ranges of one file follow each other.
    long offset = fileOffset - place().previous().stream().mapToLong(bytes -> bytes.length).sum();
    for (byte[] bytes : place().previous()) {
      frames.addAll(reader.read(bytes, fileOffset == 0 ? 0 : offset).of(video));
      offset += bytes.length;
    }
    return frames;
  }

  @Override
  byte[] preamble() {
    return new Mp4Writer(List.of(video.withEdit(0))).init();
  }

  @Override
  byte[] videoAlone(List<Unit> frames, long byUs) {
    // FFmpeg answers negative composition offsets by moving every time, so it is shown none.
    long earlyUs =
        frames.stream().mapToLong(frame -> frame.decodeUs - frame.timeUs).max().orElse(0);
    List<Unit> moved =
        frames.stream()
            .map(
                frame ->
                    frame.at(frame.timeUs + byUs, frame.decodeUs + byUs - Math.max(0, earlyUs)))
            .toList();
    return new Mp4Writer(List.of(video.withEdit(0)))
        .fragment(1, Map.of(video.id(), moved), List.of());
  }

  @Override
  boolean isH264() {
    return avcConfig().isPresent();
  }

  @Override
  Optional<AvcConfig> avcConfig() {
    return Box.parsing(name(), video::avcConfig);
  }

  /**
   * After our init segment, the turn, crop and pixel shape that only the origin's states are gone.
   */
  @Override
  boolean looksLikeOurs(Outline outline) {
    if (outline.plainH264().isEmpty()) {
      return false;
    }
    Program program = Program.ofVideo();
    Unit first =
        avcConfig()
            .orElseThrow()
            .toAnnexB(stored().get(0))
            .at(Footage.SAFE_START_US, Footage.SAFE_START_US);
    byte[] bare =
        new TsWriter(program, Counters.forSegment(0, program), ClockReference.USUAL)
            .write(List.of(Pes.of(program.video().orElseThrow().pid(), Pes.VIDEO_STREAM, first)));
    Outline own = new Outline(Source.of(name(), bare));
    return own.size().equals(outline.size())
        && own.pixelAspectAt(own.size()).equals(outline.pixelAspectAt(own.size()));
  }

  @Override
  boolean isKey(Unit frame) {
    return frame.key;
  }

  @Override
  int audioKbps(double totalKbps) {
    return 0;
  }

  @Override
  Packer packer(@Nullable Rendition rendition, int audioKbps) {
    Mp4Track ours = video.withEdit(Objects.requireNonNull(rendition).reorderTicks(video.clock()));
    return new Mp4Packer(writer(reader, ours), ours, contents);
  }

  /** The origin's own H.264, repacked so that it plays after a rendition's init segment. */
  public Optional<byte[]> repack(Rendition rendition) {
    return avcConfig()
        .filter(unused -> video.isUpright())
        .map(config -> packer(rendition, 0).pack(stored().stream().map(config::toAnnexB).toList()));
  }
}
