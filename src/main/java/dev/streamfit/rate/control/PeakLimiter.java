package dev.streamfit.rate.control;

import dev.streamfit.picture.Times;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** Keeps every two seconds under the peak rate. */
final class PeakLimiter {
  /** Room for the error in frames whose quantiser cannot be raised any more. */
  private static final double SAFETY_FACTOR = 1.45;

  /** Room for the frames that a window shares with a group that it does not hold. */
  private static final double MAX_WINDOW_FILL = 0.97;

  /** What a long hard stretch gets of the peak rate, with both kinds of room. */
  private static final double SUSTAINED_SHARE = 0.82;

  /** Less is saved up for frames not read yet: should they prove easy, it could not be spent. */
  private static final double FORECAST_SHARE = 0.7;

  /** Timestamps are rounded, and a group that ends a whole window later is outside it. */
  private static final long WINDOW_US = RateBudget.PEAK_WINDOW_US - 1000;

  private record Spent(long endUs, double bits, double bitsPerSecond) {}

  private final RateBudget budget;
  private final Deque<Spent> past = new ArrayDeque<>();

  PeakLimiter(RateBudget budget) {
    this.budget = budget;
  }

  double maxForecastBitsPerSecond(double targetBitsPerSecond) {
    return shareOfPeak(FORECAST_SHARE, targetBitsPerSecond);
  }

  private double shareOfPeak(double share, double targetBitsPerSecond) {
    return Math.max(targetBitsPerSecond, share * budget.peakBitsPerSecond(targetBitsPerSecond));
  }

  void record(PendingGroup done) {
    past.add(new Spent(done.group.endUs(), done.bitsDone, done.group.bitsPerSecond()));
    while (past.element().endUs() < done.group.endUs() - WINDOW_US) {
      past.remove();
    }
  }

  /**
   * What some groups will take at a quantiser, once the limit has held back their hard stretches
   * and the quantiser has followed any change of rate.
   */
  double limitedBits(List<PendingGroup> groups, double qp) {
    double[] bits = new double[groups.size()];
    double[] shares = new double[bits.length];
    double firstRate = Math.max(1, groups.get(0).group.bitsPerSecond());
    Arrays.setAll(bits, at -> groups.get(at).bits(qp));
    Arrays.fill(shares, 1);
    double usableBits =
        shareOfPeak(SUSTAINED_SHARE, firstRate) * Times.seconds(RateBudget.PEAK_WINDOW_US);
    double windowBits = 0;
    double total = 0;
    for (int first = 0, end = 0; first < bits.length; windowBits -= bits[first++]) {
      FrameGroup group = groups.get(first).group;
      for (;
          end < bits.length && groups.get(end).group.endUs() <= group.endUs() + WINDOW_US;
          end++) {
        windowBits += bits[end];
      }
      for (int at = first; at < end && windowBits > usableBits; at++) {
        shares[at] = Math.min(shares[at], usableBits / windowBits);
      }
      total += bits[first] * shares[first] * group.bitsPerSecond() / firstRate;
    }
    return total;
  }

  /**
   * Whether every window that holds {@code pending.get(index)} fits, with what has not started at
   * {@code qp}.
   */
  boolean fits(List<PendingGroup> pending, int index, double qp) {
    long atUs = pending.get(index).group.endUs();
    List<Spent> line = new ArrayList<>(past);
    for (int at = 0;
        at < pending.size() && pending.get(at).group.endUs() <= atUs + WINDOW_US;
        at++) {
      PendingGroup each = pending.get(at);
      double dueBits = (each.bits(qp) - each.bitsDone) * (at <= index ? SAFETY_FACTOR : 1);
      line.add(new Spent(each.group.endUs(), each.bitsDone + dueBits, each.group.bitsPerSecond()));
    }
    int own = past.size() + index;
    double bits = 0;
    double bitsPerSecond = 0;
    for (int first = 0, end = 0; first <= own; bits -= line.get(first++).bits()) {
      // Most of a group's bits are in its last frame, so the worst windows start with one.
      for (;
          end < line.size() && line.get(end).endUs() <= line.get(first).endUs() + WINDOW_US;
          end++) {
        bits += line.get(end).bits();
        bitsPerSecond = Math.max(bitsPerSecond, line.get(end).bitsPerSecond());
      }
      if (end > own
          && bits
              > MAX_WINDOW_FILL
                  * budget.peakBitsPerSecond(bitsPerSecond)
                  * Times.seconds(RateBudget.PEAK_WINDOW_US)) {
        return false;
      }
    }
    return true;
  }
}
