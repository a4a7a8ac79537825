package dev.streamfit.packaging.ts;

import static dev.streamfit.media.TsOverhead.PACKET_BYTES;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Failures;
import dev.streamfit.picture.Timescale;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An MPEG-TS segment, taken apart into its payloads. */
public final class TsReader {
  static final byte SYNC = 0x47;

  /** Where the clock reference ends, in a packet that has one. */
  private static final int PCR_END_BYTES = 12;

  private final List<Pes> payloads = new ArrayList<>();
  private final Map<Integer, Integer> firstCounters = new HashMap<>();
  private final Map<Integer, Integer> nextCounters = new HashMap<>();
  private final List<Long> pcrTicks = new ArrayList<>();
  private final TsProgram program;

  private record PartialPes(
      int pid, boolean starts, boolean randomAccess, ByteArrayOutputStream bytes) {}

  /**
   * Reads a segment.
   *
   * @param nearUs picks the wrap of the 33-bit clock; null for the first
   */
  public TsReader(String name, byte[] bytes, @Nullable Long nearUs) {
    Long latestUs = nearUs;
    long orderUs = Long.MIN_VALUE;
    for (PartialPes partial : reassemble(bytes)) {
      Pes read =
          new Pes(
              partial.pid(),
              partial.starts(),
              partial.randomAccess(),
              partial.bytes().toByteArray(),
              0);
      if (read.timestampCount() > 0) {
        int last = read.timestampCount() - 1;
        orderUs =
            latestUs == null
                ? Timescale.MPEG.toUs(read.timestampTicks(last))
                : read.timestampUs(last, latestUs);
        latestUs = orderUs;
      }
      payloads.add(
          new Pes(read.pid(), read.unitStart(), read.randomAccess(), read.bytes(), orderUs));
    }
    try {
      program = TsProgram.read(payloads);
    } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException e) {
      throw Failures.badInput(name, "is not MPEG-TS, or its tables are missing", e);
    }
  }

  public static boolean recognises(byte[] bytes) {
    return bytes.length > PACKET_BYTES && bytes[0] == SYNC && bytes[PACKET_BYTES] == SYNC;
  }

  private List<PartialPes> reassemble(byte[] bytes) {
    List<PartialPes> all = new ArrayList<>();
    Map<Integer, PartialPes> current = new HashMap<>();
    for (int at = 0;
        at + PACKET_BYTES <= bytes.length;
        at += bytes[at] == SYNC ? PACKET_BYTES : 1) {
      boolean hasAdaptationField = (bytes[at + 3] & 0x20) != 0;
      int offset = hasAdaptationField ? 5 + (bytes[at + 4] & 0xff) : 4;
      if (bytes[at] == SYNC && offset >= PCR_END_BYTES && (bytes[at + 5] & 0x10) != 0) {
        pcrTicks.add(ByteBuffer.wrap(bytes).getLong(at + 6) >>> 31);
      }
      if (bytes[at] != SYNC || (bytes[at + 3] & 0x10) == 0 || offset >= PACKET_BYTES) {
        continue;
      }
      int pid = (bytes[at + 1] & 0x1f) << 8 | (bytes[at + 2] & 0xff);
      boolean starts = (bytes[at + 1] & 0x40) != 0;
      PartialPes partial = current.get(pid);
      if (starts || partial == null) {
        partial =
            new PartialPes(
                pid,
                starts,
                offset > 5 && (bytes[at + 5] & 0x40) != 0,
                new ByteArrayOutputStream());
        current.put(pid, partial);
        all.add(partial);
      }
      partial.bytes().write(bytes, at + offset, PACKET_BYTES - offset);
      firstCounters.putIfAbsent(pid, bytes[at + 3] & 0xf);
      nextCounters.put(pid, (bytes[at + 3] + 1) & 0xf);
    }
    return all;
  }

  public TsProgram program() {
    return program;
  }

  /** The payloads of some streams, in the order in which they start. */
  public List<Pes> payloads(List<TsProgram.ElementaryStream> streams) {
    Set<Integer> pids =
        streams.stream().map(TsProgram.ElementaryStream::pid).collect(Collectors.toSet());
    return payloads.stream().filter(each -> pids.contains(each.pid())).toList();
  }

  /** A stream's timed packets. Their durations are not known. */
  public List<CodedFrame> frames(TsProgram.ElementaryStream stream) {
    List<CodedFrame> frames = new ArrayList<>();
    for (Pes each : payloads(List.of(stream))) {
      if (each.timestampCount() > 0) {
        frames.add(
            new CodedFrame(
                each.timestampUs(0, each.orderUs()),
                each.orderUs(),
                0,
                each.randomAccess(),
                each.payload()));
      } else if (!frames.isEmpty()) {
        // A large frame may go on in packets that have no time of their own.
        CodedFrame last = frames.remove(frames.size() - 1);
        frames.add(last.withData(new ByteWriter().put(last.data()).put(each.payload()).toArray()));
      }
    }
    return frames;
  }

  /** Counters that let another segment stand in for this one between its neighbours. */
  public ContinuityCounters counters() {
    return new ContinuityCounters(
        pid -> firstCounters.getOrDefault(pid, 0), pid -> nextCounters.getOrDefault(pid, 0));
  }

  /** A clock that lets other frames stand in for this segment's between its neighbours. */
  public PcrClock pcrClockFor(List<Pes> frames) {
    if (pcrTicks.isEmpty() || frames.isEmpty()) {
      return PcrClock.DEFAULT;
    }
    long firstDecodeUs = frames.get(0).orderUs();
    long lastDecodeUs = frames.get(frames.size() - 1).orderUs();
    return PcrClock.between(
        Pes.nearestUs(pcrTicks.get(0), firstDecodeUs),
        Pes.nearestUs(pcrTicks.get(pcrTicks.size() - 1), lastDecodeUs),
        firstDecodeUs,
        lastDecodeUs);
  }
}
