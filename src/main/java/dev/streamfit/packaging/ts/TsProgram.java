package dev.streamfit.packaging.ts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.io.ByteWriter;
import dev.streamfit.media.TsOverhead;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The one program of a transport stream, as its PAT and PMT describe it. */
@SuppressWarnings("ArrayRecordComponent") // Descriptors are carried along, and never compared.
public record TsProgram(
    int number, int pmtPid, byte[] descriptors, List<ElementaryStream> streams) {
  public static final int H264 = 0x1b;
  public static final int H265 = 0x24;
  public static final int AAC = 0x0f;
  public static final int VIDEO_PID = 0x100;
  public static final int AUDIO_PID = 0x101;

  private static final Set<Integer> VIDEO_TYPES = Set.of(0x01, 0x02, 0x10, H264, H265);
  private static final Set<Integer> AUDIO_TYPES = Set.of(0x03, 0x04, AAC, 0x11, 0x81, 0x87);
  private static final int PRIVATE = 0x06;
  private static final int LANGUAGE_TAG = 0x0a;
  private static final Set<Integer> DOLBY_TAGS = Set.of(0x6a, 0x7a);
  private static final int CRC_POLYNOMIAL = 0x04c11db7;

  /** One stream of the program. */
  public record ElementaryStream(int type, int pid, byte[] descriptors) {
    public ElementaryStream(int type, int pid) {
      this(type, pid, new byte[0]);
    }

    public boolean isVideo() {
      return VIDEO_TYPES.contains(type);
    }

    public boolean isAudio() {
      boolean named =
          new String(descriptors, ISO_8859_1).contains("Opus")
              || descriptorsWith(DOLBY_TAGS).length > 0;
      return AUDIO_TYPES.contains(type) || (type == PRIVATE && named);
    }

    /** The same PID and language, in another codec. */
    public ElementaryStream as(int otherType) {
      return new ElementaryStream(otherType, pid, descriptorsWith(Set.of(LANGUAGE_TAG)));
    }

    private byte[] descriptorsWith(Set<Integer> tags) {
      byte[] all = descriptors;
      ByteWriter kept = new ByteWriter();
      for (int at = 0; at + 2 <= all.length; at += 2 + (all[at + 1] & 0xff)) {
        if (tags.contains(all[at] & 0xff)) {
          kept.put(
              Arrays.copyOfRange(all, at, Math.min(all.length, at + 2 + (all[at + 1] & 0xff))));
        }
      }
      return kept.toArray();
    }
  }

  /** H.264, and perhaps AAC, on the PIDs that FFmpeg's muxer uses. */
  public static TsProgram standard(boolean withAudio) {
    List<ElementaryStream> both =
        List.of(new ElementaryStream(H264, VIDEO_PID), new ElementaryStream(AAC, AUDIO_PID));
    return new TsProgram(1, 0x1000, new byte[0], both.subList(0, withAudio ? 2 : 1));
  }

  /** Reads the first program from the tables among some payloads (ISO/IEC 13818-1, 2.4.4). */
  static TsProgram read(List<Pes> payloads) {
    ByteBuffer pat = section(payloads, 0);
    int number = 0;
    int mapPid = 0;
    while (number == 0) {
      number = pat.getShort() & 0xffff;
      mapPid = pat.getShort() & 0x1fff;
    }
    ByteBuffer pmt = section(payloads, mapPid);
    pmt.getShort();
    byte[] descriptors = descriptors(pmt);
    List<ElementaryStream> streams = new ArrayList<>();
    while (pmt.hasRemaining()) {
      streams.add(
          new ElementaryStream(pmt.get() & 0xff, pmt.getShort() & 0x1fff, descriptors(pmt)));
    }
    return new TsProgram(number, mapPid, descriptors, streams);
  }

  /** What lies between a section's header and its checksum. */
  private static ByteBuffer section(List<Pes> payloads, int pid) {
    byte[] bytes =
        payloads.stream()
            .filter(each -> each.pid() == pid && each.unitStart())
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("no tables"))
            .bytes();
    int start = 1 + (bytes[0] & 0xff);
    return ByteBuffer.wrap(
        bytes, start + 8, (ByteBuffer.wrap(bytes).getShort(start + 1) & 0xfff) - 9);
  }

  private static byte[] descriptors(ByteBuffer from) {
    byte[] bytes = new byte[from.getShort() & 0xfff];
    from.get(bytes);
    return bytes;
  }

  public Optional<ElementaryStream> video() {
    return streams.stream().filter(ElementaryStream::isVideo).findFirst();
  }

  public Optional<ElementaryStream> audio() {
    return streams.stream().filter(ElementaryStream::isAudio).findFirst();
  }

  public TsProgram with(List<ElementaryStream> otherStreams) {
    return new TsProgram(number, pmtPid, descriptors, otherStreams);
  }

  /** The stream that carries the PCR: the video, or else the audio. */
  int clockPid() {
    return video().or(this::audio).orElseThrow().pid();
  }

  /** The PAT and the PMT. */
  List<Pes> tables() {
    ByteWriter pmt =
        new ByteWriter().u16(0xe000 | clockPid()).u16(0xf000 | descriptors.length).put(descriptors);
    for (ElementaryStream stream : streams) {
      pmt.u8(stream.type())
          .u16(0xe000 | stream.pid())
          .u16(0xf000 | stream.descriptors().length)
          .put(stream.descriptors());
    }
    return List.of(
        table(0, 0, 1, new ByteWriter().u16(number).u16(0xe000 | pmtPid)),
        table(pmtPid, 2, number, pmt));
  }

  private static Pes table(int pid, int tableId, int extension, ByteWriter content) {
    byte[] section =
        new ByteWriter()
            .u8(tableId)
            .u16(0xb000 | (content.size() + 9))
            .u16(extension)
            .u8(0xc1, 0, 0)
            .put(content.toArray())
            .toArray();
    int crc = -1;
    for (byte each : section) {
      crc ^= each << 24;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc << 1) ^ (crc < 0 ? CRC_POLYNOMIAL : 0);
      }
    }
    ByteWriter payload = new ByteWriter().u8(0).put(section).u32(crc);
    while (payload.size() % TsOverhead.PAYLOAD_BYTES != 0) {
      payload.u8(0xff);
    }
    return new Pes(pid, true, false, payload.toArray(), Long.MIN_VALUE);
  }
}
