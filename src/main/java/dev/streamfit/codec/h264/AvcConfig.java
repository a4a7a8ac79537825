package dev.streamfit.codec.h264;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/** An H.264 decoder configuration record (ISO/IEC 14496-15, 5.3.3), which is MP4's {@code avcC}. */
public final class AvcConfig implements CodecConfig {
  private static final Set<Integer> PROFILES_WITHOUT_CHROMA_FIELDS = Set.of(66, 77, 88);

  private static final int HIGH_PROFILE = 100;
  private static final String IN_BAND_MARK = ".avc3";

  private final byte[] bytes;
  private final boolean inBand;
  private final List<byte[]> parameterSets = new ArrayList<>();

  /** Fails with {@link IllegalArgumentException} unless the bytes are such a record. */
  public AvcConfig(byte[] bytes) {
    this(bytes, false);
  }

  private AvcConfig(byte[] bytes, boolean inBand) {
    this.bytes = bytes;
    this.inBand = inBand;
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes, 5, bytes.length - 5);
      for (int countMask : new int[] {0x1f, 0xff}) {
        for (int left = in.get() & countMask; left > 0; left--) {
          byte[] set = new byte[Math.max(1, in.getShort() & 0xffff)];
          in.get(set);
          parameterSets.add(set);
        }
      }
    } catch (IndexOutOfBoundsException | BufferUnderflowException e) {
      throw new IllegalArgumentException("not an H.264 configuration", e);
    }
  }

  /** The record for an 8-bit 4:2:0 key frame that carries its parameter sets. */
  public static AvcConfig of(List<byte[]> nals) {
    byte[] sps = NalUnits.first(nals, NalUnits.SPS).orElseThrow();
    byte[] pps = NalUnits.first(nals, NalUnits.PPS).orElseThrow();
    ByteWriter out =
        new ByteWriter()
            .u8(1, sps[1], sps[2], sps[3], 0xff, 0xe1)
            .u16(sps.length)
            .put(sps)
            .u8(1)
            .u16(pps.length)
            .put(pps);
    return new AvcConfig(
        (PROFILES_WITHOUT_CHROMA_FIELDS.contains(sps[1] & 0xff) ? out : out.u8(0xfd, 0xf8, 0xf8, 0))
            .toArray());
  }

  /** Reads what {@link #toString} wrote. */
  public static AvcConfig parse(String text) {
    return new AvcConfig(
        Base64.getUrlDecoder().decode(text.replace(IN_BAND_MARK, "")), text.endsWith(IN_BAND_MARK));
  }

  /** As {@code avc3}, in the High profile, which is ours and includes those below it. */
  @Override
  public AvcConfig inBand() {
    byte[] copy = bytes.clone();
    copy[1] = (byte) Math.max(HIGH_PROFILE, copy[1] & 0xff);
    copy[2] = 0;
    return new AvcConfig(copy, true);
  }

  /** Another H.264 configuration, in band, at a level that also holds this one's segments. */
  public CodecConfig inBandWith(CodecConfig other) {
    byte[] copy = other.toBytes();
    copy[3] = (byte) Math.max(copy[3] & 0xff, bytes[3] & 0xff);
    return new AvcConfig(copy).inBand();
  }

  @Override
  public String boxType() {
    return "avcC";
  }

  @Override
  public String entryType() {
    return inBand ? "avc3" : "avc1";
  }

  @Override
  public String codec() {
    return entryType() + "." + HexFormat.of().formatHex(bytes, 1, 4);
  }

  @Override
  public byte[] toBytes() {
    byte[] copy = bytes.clone();
    // Lengths of four bytes.
    copy[4] = (byte) 0xff;
    return copy;
  }

  public boolean has(byte[] parameterSet) {
    return parameterSets.stream().anyMatch(own -> Arrays.equals(own, parameterSet));
  }

  /** A frame in this configuration, in Annex B; a key frame gets the parameter sets. */
  public CodedFrame toAnnexB(CodedFrame frame) {
    List<byte[]> nals = NalUnits.fromLengths(frame.data(), (bytes[4] & 3) + 1);
    if (frame.key() && NalUnits.first(nals, NalUnits.SPS).isEmpty()) {
      nals.addAll(0, parameterSets);
    }
    return frame.withData(NalUnits.toAnnexB(nals));
  }

  @Override
  public String toString() {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes)
        + (inBand ? IN_BAND_MARK : "");
  }
}
