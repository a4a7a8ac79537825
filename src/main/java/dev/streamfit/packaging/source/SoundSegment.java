package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.Failures;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.packaging.mp4.Mp4Reader;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.picture.BitRate;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A segment of an origin's separate sound. It is encoded again within the container that it has.
 */
public abstract class SoundSegment {
  /**
   * A segment as it goes out.
   *
   * @param containerKbps what it takes beyond its frames
   */
  public record Encoded(ByteBuffer body, AacFormat format, double containerKbps) {}

  /**
   * Opens fragmented MP4 if there is an init segment, or else AAC in MPEG-TS or packed audio. Its
   * bytes start at {@code fileOffset} in their file.
   */
  public static SoundSegment open(
      String name,
      byte @Nullable [] init,
      byte[] bytes,
      long fileOffset,
      PlaylistPosition position) {
    if (init != null) {
      return new Mp4SoundSegment(name, init, bytes, fileOffset, position);
    }
    return TsReader.recognises(bytes)
        ? new TsSoundSegment(name, bytes, position)
        : new PackedSoundSegment(name, bytes, position);
  }

  /** A rendition's init segment, from the origin's. */
  public static byte[] init(String name, byte[] originInit, int kbps) {
    return Mp4SoundSegment.writer(name, new Mp4Reader(name, originInit), kbps).init();
  }

  public abstract String contentType();

  abstract SegmentSound sound();

  abstract byte[] pack(List<CodedFrame> frames, int kbps);

  public Encoded encode(int kbps) {
    SegmentSound sound = sound();
    List<CodedFrame> frames = sound.encode(kbps);
    if (frames.isEmpty()) {
      throw Failures.badInput(sound.name(), "has no sound that can be decoded");
    }
    byte[] body = pack(frames, kbps);
    AacFormat format = SegmentSound.format(sound.name(), sound.track(), kbps);
    double seconds = frames.size() / format.packetsPerSecond();
    return new Encoded(
        ByteBuffer.wrap(body),
        format,
        (body.length - CodedFrame.totalBytes(frames)) * BitRate.KILOBITS_PER_BYTE / seconds);
  }

  /** The sound of a segment in ADTS, which {@code reader} finds in it and in its predecessor. */
  static SegmentSound ofAdts(
      String name,
      byte[] bytes,
      PlaylistPosition position,
      Function<byte[], Optional<AdtsStream>> reader) {
    AdtsStream own =
        reader.apply(bytes).orElseThrow(() -> Failures.unsupported(name, "has no AAC"));
    List<CodedFrame> before =
        position.previous().stream()
            .flatMap(earlier -> reader.apply(earlier).stream())
            .filter(earlier -> Arrays.equals(earlier.config().bytes(), own.config().bytes()))
            .flatMap(earlier -> earlier.frames().stream())
            .toList();
    return new SegmentSound(
        name, Mp4Track.aac(1, own.config()), before, own.frames(), position.last());
  }

  final AacConfig config(int kbps) {
    return SegmentSound.config(SegmentSound.format(sound().name(), sound().track(), kbps));
  }
}
