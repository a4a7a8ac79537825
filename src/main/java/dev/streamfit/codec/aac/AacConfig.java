package dev.streamfit.codec.aac;

import dev.streamfit.io.ByteWriter;
import dev.streamfit.media.TsOverhead;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** An AAC stream's AudioSpecificConfig (ISO/IEC 14496-3, 1.6.2.1). */
public final class AacConfig {
  public static final int SAMPLES_PER_FRAME = 1024;

  private static final List<Integer> SAMPLE_RATES_HZ =
      List.of(
          96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
          8000);
  private static final int LOW_COMPLEXITY = 2;

  /** AAC-LC, HE-AAC and HE-AAC v2. */
  private static final Set<Integer> PLAYABLE_TYPES = Set.of(LOW_COMPLEXITY, 5, 29);

  private static final int MAX_BYTES = 64;

  private final byte[] bytes;

  private AacConfig(byte[] bytes) {
    this.bytes = bytes;
  }

  /** The configuration, if browsers play it and both MP4 and ADTS can state it. */
  public static Optional<AacConfig> of(byte[] bytes) {
    AacConfig config = new AacConfig(bytes);
    boolean usable =
        bytes.length >= 2
            && bytes.length <= MAX_BYTES
            && PLAYABLE_TYPES.contains(config.objectType())
            && config.rateIndex() >= 3
            && config.rateIndex() < SAMPLE_RATES_HZ.size()
            && config.channels() >= 1
            && config.channels() <= 6;
    return usable ? Optional.of(config) : Optional.empty();
  }

  public static AacConfig lowComplexity(int sampleRateHz, int channels) {
    return new AacConfig(
        new ByteWriter()
            .u16(LOW_COMPLEXITY << 11 | SAMPLE_RATES_HZ.indexOf(sampleRateHz) << 7 | channels << 3)
            .toArray());
  }

  public byte[] bytes() {
    return bytes;
  }

  private int objectType() {
    return (bytes[0] & 0xff) >> 3;
  }

  private int rateIndex() {
    return (bytes[0] & 7) << 1 | (bytes[1] & 0xff) >> 7;
  }

  /** With SBR (HE-AAC), the core's. */
  public int sampleRateHz() {
    return SAMPLE_RATES_HZ.get(rateIndex());
  }

  public int channels() {
    return bytes[1] >> 3 & 0xf;
  }

  public String codec() {
    return "mp4a.40." + objectType();
  }

  /** A raw frame behind its ADTS header. SBR is signalled implicitly there. */
  public byte[] toAdts(byte[] frame) {
    int length = TsOverhead.ADTS_HEADER_BYTES + frame.length;
    ByteWriter header =
        new ByteWriter()
            .u16(0xfff1)
            .u8(
                (LOW_COMPLEXITY - 1) << 6 | rateIndex() << 2 | channels() >> 2,
                (channels() & 3) << 6 | length >> 11);
    return header.u8(length >> 3, (length & 7) << 5 | 0x1f, 0xfc).put(frame).toArray();
  }
}
