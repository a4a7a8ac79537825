package dev.streamfit.abr;

import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Divides one budget so that all viewers get the same predicted quality. */
public final class FairShare {
  private static final int BISECTIONS = 20;

  private FairShare() {}

  /** The rates that one viewer could take, rising, and the quality of each from 0 to 100. */
  public record Demand(List<Integer> stepsKbps, List<Double> quality) {
    /** Leaves out the steps at the top that gain nothing. */
    public static Demand of(List<Integer> stepsKbps, IntToDoubleFunction qualityAt) {
      List<Double> quality = stepsKbps.stream().map(qualityAt::applyAsDouble).toList();
      int count = quality.indexOf(Collections.max(quality)) + 1;
      return new Demand(stepsKbps.subList(0, count), quality.subList(0, count));
    }

    /** The cheapest step that reaches a quality, or else the highest. */
    public int kbpsFor(double targetQuality) {
      int at = 0;
      while (at + 1 < stepsKbps.size() && quality.get(at) < targetQuality) {
        at++;
      }
      return stepsKbps.get(at);
    }
  }

  /**
   * The highest quality that the budget buys for everyone. Those who cannot reach it take their
   * most and leave the rest to the others. It is 0 if even the lowest steps are too much.
   */
  public static double commonQuality(List<Demand> demands, double budgetKbps) {
    double low = 0;
    double high = 101;
    for (int round = 0; round < BISECTIONS; round++) {
      double middle = (low + high) / 2;
      if (demands.stream().mapToLong(demand -> demand.kbpsFor(middle)).sum() <= budgetKbps) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
