package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.picture.Timescale;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;

/** AAC that was stored as ADTS (ISO/IEC 14496-3, 1.A.3), as raw frames with their configuration. */
record AdtsStream(AacConfig config, List<CodedFrame> frames) {
  private static final int ID3_HEADER_BYTES = 10;
  private static final int CHECKSUM_BYTES = 2;

  /**
   * Reads the frames, past ID3 tags and damage. Empty if there are none that browsers play.
   *
   * @param timesUs by offset, the time of the first frame that starts there or later. It must have
   *     0.
   */
  static Optional<AdtsStream> read(byte[] bytes, NavigableMap<Integer, Long> timesUs) {
    AacConfig config = null;
    List<CodedFrame> frames = new ArrayList<>();
    int stampOffset = -1;
    long samples = 0;
    for (int at = 0; at + TsOverhead.ADTS_HEADER_BYTES <= bytes.length; ) {
      int length = frameBytes(bytes, at);
      AacConfig own = length == 0 ? null : configAt(bytes, at).orElse(null);
      if (own == null) {
        at += Math.max(1, id3Bytes(bytes, at));
        continue;
      }
      config = config == null ? own : config;
      Map.Entry<Integer, Long> stamp = Objects.requireNonNull(timesUs.floorEntry(at));
      samples = stamp.getKey() == stampOffset ? samples + AacConfig.SAMPLES_PER_FRAME : 0;
      stampOffset = stamp.getKey();
      Timescale clock = new Timescale(config.sampleRateHz());
      long timeUs = stamp.getValue() + clock.toUs(samples);
      frames.add(
          new CodedFrame(
              timeUs,
              timeUs,
              clock.toUs(AacConfig.SAMPLES_PER_FRAME),
              true,
              Arrays.copyOfRange(bytes, at + headerBytes(bytes, at), at + length)));
      at += length;
    }
    return Optional.ofNullable(config).map(found -> new AdtsStream(found, frames));
  }

  /** The size of the ID3 tag that starts at an offset, or 0. */
  static int id3Bytes(byte[] bytes, int at) {
    if (at + ID3_HEADER_BYTES > bytes.length
        || bytes[at] != 'I'
        || bytes[at + 1] != 'D'
        || bytes[at + 2] != '3') {
      return 0;
    }
    int size = 0;
    for (int digit = 6; digit < ID3_HEADER_BYTES; digit++) {
      size = size << 7 | (bytes[at + digit] & 0x7f);
    }
    boolean hasFooter = (bytes[at + 5] & 0x10) != 0;
    return Math.min(bytes.length - at, size + (hasFooter ? 2 : 1) * ID3_HEADER_BYTES);
  }

  /** Whether a whole frame starts at an offset. */
  static boolean startsAt(byte[] bytes, int at) {
    return at + TsOverhead.ADTS_HEADER_BYTES <= bytes.length && frameBytes(bytes, at) > 0;
  }

  /** With its header. 0 unless a whole frame of one block starts here. */
  private static int frameBytes(byte[] bytes, int at) {
    int length =
        (bytes[at + 3] & 3) << 11 | (bytes[at + 4] & 0xff) << 3 | (bytes[at + 5] & 0xff) >> 5;
    boolean header =
        bytes[at] == (byte) 0xff && (bytes[at + 1] & 0xf6) == 0xf0 && (bytes[at + 6] & 3) == 0;
    return header && length > headerBytes(bytes, at) && at + length <= bytes.length ? length : 0;
  }

  private static int headerBytes(byte[] bytes, int at) {
    return TsOverhead.ADTS_HEADER_BYTES + ((bytes[at + 1] & 1) == 0 ? CHECKSUM_BYTES : 0);
  }

  private static Optional<AacConfig> configAt(byte[] bytes, int at) {
    int objectType = 1 + (bytes[at + 2] >> 6 & 3);
    int rateIndex = bytes[at + 2] >> 2 & 0xf;
    int channels = (bytes[at + 2] & 1) << 2 | (bytes[at + 3] >> 6 & 3);
    return AacConfig.of(
        new ByteWriter().u16(objectType << 11 | rateIndex << 7 | channels << 3).toArray());
  }
}
