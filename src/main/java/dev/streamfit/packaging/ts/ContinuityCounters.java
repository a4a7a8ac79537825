package dev.streamfit.packaging.ts;

import dev.streamfit.media.TsOverhead;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * For each PID, the continuity counter that a segment starts with and the one that the next does.
 * Segments are made in any order, so both are fixed beforehand and the packets are counted to fit.
 */
public record ContinuityCounters(IntUnaryOperator first, IntUnaryOperator next) {
  static final int CYCLE = 16;

  /** Each segment has each table once, and a whole number of cycles of every stream. */
  public static ContinuityCounters forSegment(long number, TsProgram program) {
    Map<Integer, Integer> tablePackets = new HashMap<>();
    program
        .tables()
        .forEach(
            table ->
                tablePackets.put(table.pid(), table.bytes().length / TsOverhead.PAYLOAD_BYTES));
    return new ContinuityCounters(
        pid -> Math.floorMod(number * tablePackets.getOrDefault(pid, 0), CYCLE),
        pid -> Math.floorMod((number + 1) * tablePackets.getOrDefault(pid, 0), CYCLE));
  }

  /** How many packets must be added to {@code count} for the counter to end where it should. */
  int packetsToAdd(int pid, long count) {
    return Math.floorMod(next.applyAsInt(pid) - first.applyAsInt(pid) - count, CYCLE);
  }
}
