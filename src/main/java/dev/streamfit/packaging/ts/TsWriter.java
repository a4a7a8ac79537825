package dev.streamfit.packaging.ts;

import static dev.streamfit.media.TsOverhead.PAYLOAD_BYTES;

import dev.streamfit.media.TsOverhead;
import dev.streamfit.picture.Timescale;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes one MPEG-TS segment. */
public final class TsWriter {
  /** The adaptation field's length and flags, and the clock reference. */
  private static final int PCR_FIELD_BYTES = 8;

  private static final int MAX_PES_HEADER_BYTES = 19;

  private final TsProgram program;
  private final ContinuityCounters counters;
  private final PcrClock pcrClock;
  private final int clockPid;

  public TsWriter(TsProgram program, ContinuityCounters counters, PcrClock reference) {
    this.pcrClock = reference;
    this.program = program;
    this.counters = counters;
    clockPid = program.clockPid();
  }

  /** A stream that joins no other. */
  public static byte[] standalone(TsProgram program, List<Pes> payloads) {
    return segment(program, 0, payloads);
  }

  /** A segment that joins those with the numbers around its own. */
  public static byte[] segment(TsProgram program, long number, List<Pes> payloads) {
    return new TsWriter(program, ContinuityCounters.forSegment(number, program), PcrClock.DEFAULT)
        .write(payloads);
  }

  /** The fewest packets that hold some payloads. */
  public long packetCount(List<Pes> payloads) {
    return payloads.stream().mapToLong(this::packetCount).sum();
  }

  private int packetCount(Pes payload) {
    return (payload.bytes().length
            + (carriesPcr(payload) ? PCR_FIELD_BYTES : 0)
            + PAYLOAD_BYTES
            - 1)
        / PAYLOAD_BYTES;
  }

  private boolean carriesPcr(Pes payload) {
    return payload.pid() == clockPid && payload.timestampCount() > 0;
  }

  /**
   * The most packets of video that keep a segment, whose other content takes {@code otherBytes},
   * within {@code totalBytes}.
   */
  long videoRoomPackets(long totalBytes, long otherBytes) {
    long room = (totalBytes - otherBytes) / TsOverhead.PACKET_BYTES;
    return room
        - (ContinuityCounters.CYCLE - counters.packetsToAdd(clockPid, room))
            % ContinuityCounters.CYCLE;
  }

  /** Writes the tables and then the payloads, in the order given. */
  byte[] write(List<Pes> payloads) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Map<Integer, Integer> written = new HashMap<>();
    for (Pes table : program.tables()) {
      int copies = 1 + counters.packetsToAdd(table.pid(), packetCount(table)) / packetCount(table);
      for (int copy = 0; copy < copies; copy++) {
        write(out, table, packetCount(table), written);
      }
    }
    IdentityHashMap<Pes, Integer> extras = new IdentityHashMap<>();
    for (List<Pes> stream : payloads.stream().collect(Collectors.groupingBy(Pes::pid)).values()) {
      // Only packets with payload count, so the largest payload is spread over a few more.
      Pes largest = Collections.max(stream, Comparator.comparingInt(each -> each.bytes().length));
      extras.put(
          largest,
          Math.max(
              0,
              Math.min(
                  counters.packetsToAdd(largest.pid(), packetCount(stream)),
                  largest.bytes().length - MAX_PES_HEADER_BYTES)));
    }
    payloads.forEach(
        each -> write(out, each, packetCount(each) + extras.getOrDefault(each, 0), written));
    return out.toByteArray();
  }

  private void write(
      ByteArrayOutputStream out, Pes payload, int packets, Map<Integer, Integer> written) {
    byte[] packet = new byte[TsOverhead.PACKET_BYTES];
    int at = 0;
    for (int index = 0; index < packets; index++) {
      boolean pcr = index == 0 && carriesPcr(payload);
      int count =
          Math.min(
              PAYLOAD_BYTES - (pcr ? PCR_FIELD_BYTES : 0),
              payload.bytes().length - at - (packets - 1 - index));
      int counter =
          (counters.first().applyAsInt(payload.pid())
                  + written.merge(payload.pid(), 1, Integer::sum)
                  - 1)
              % ContinuityCounters.CYCLE;
      Arrays.fill(packet, (byte) 0xff);
      ByteBuffer head = ByteBuffer.wrap(packet).put(TsReader.SYNC);
      head.putShort((short) (payload.pid() | (index == 0 && payload.unitStart() ? 0x4000 : 0)))
          .put((byte) (counter | (count < PAYLOAD_BYTES ? 0x30 : 0x10)));
      head.put((byte) (PAYLOAD_BYTES - 1 - count));
      if (pcr) {
        long base =
            Math.floorMod(Timescale.MPEG.toTicks(pcrClock.atUs(payload.orderUs())), Pes.WRAP_TICKS);
        head.put((byte) (payload.randomAccess() ? 0x50 : 0x10))
            .putInt((int) (base >> 1))
            .putShort((short) ((base & 1) << 15 | 0x7e00));
      } else {
        head.put((byte) 0);
      }
      // Without an adaptation field, the payload overwrites what was prepared for one.
      System.arraycopy(payload.bytes(), at, packet, packet.length - count, count);
      at += count;
      out.writeBytes(packet);
    }
  }
}
