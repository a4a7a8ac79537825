package dev.streamfit.packaging.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Failures;
import dev.streamfit.packaging.ts.Pes;
import dev.streamfit.picture.Timescale;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * HLS's packed audio: ADTS behind ID3 tags, one of which has the first frame's time (RFC 8216,
 * 3.4). The tags are carried over.
 */
final class PackedSoundSegment extends SoundSegment {
  private static final String TIME_OWNER = "com.apple.streaming.transportStreamTimestamp\0";

  private final byte[] tags;
  private final SegmentSound sound;

  PackedSoundSegment(String name, byte[] bytes, PlaylistPosition position) {
    tags = tags(bytes);
    if (timeOffset(tags) < 0 || !AdtsStream.startsAt(bytes, tags.length)) {
      throw Failures.unsupported(name, "is not packed AAC with a timestamp");
    }
    long startUs =
        Timescale.MPEG.toUs(
            Math.floorMod(ByteBuffer.wrap(tags).getLong(timeOffset(tags)), Pes.WRAP_TICKS));
    sound = ofAdts(name, bytes, position, each -> adts(each, startUs));
  }

  private static byte[] tags(byte[] bytes) {
    int end = 0;
    while (AdtsStream.id3Bytes(bytes, end) > 0) {
      end += AdtsStream.id3Bytes(bytes, end);
    }
    return Arrays.copyOf(bytes, end);
  }

  /** Negative if the tags have no time. */
  private static int timeOffset(byte[] tags) {
    int owner = new String(tags, ISO_8859_1).indexOf(TIME_OWNER);
    int offset = owner + TIME_OWNER.length();
    return owner >= 0 && offset + Long.BYTES <= tags.length ? offset : -1;
  }

  private static Optional<AdtsStream> adts(byte[] bytes, long nearUs) {
    int offset = timeOffset(tags(bytes));
    return offset < 0
        ? Optional.empty()
        : AdtsStream.read(
            bytes,
            new TreeMap<>(
                Map.of(0, Pes.nearestUs(ByteBuffer.wrap(bytes).getLong(offset), nearUs))));
  }

  @Override
  public String contentType() {
    return "audio/aac";
  }

  @Override
  SegmentSound sound() {
    return sound;
  }

  @Override
  byte[] pack(List<CodedFrame> frames, int kbps) {
    long ticks = Math.floorMod(Timescale.MPEG.toTicks(frames.get(0).timeUs()), Pes.WRAP_TICKS);
    ByteWriter out =
        new ByteWriter()
            .put(ByteBuffer.wrap(tags.clone()).putLong(timeOffset(tags), ticks).array());
    AacConfig config = config(kbps);
    frames.forEach(frame -> out.put(config.toAdts(frame.data())));
    return out.toArray();
  }
}
