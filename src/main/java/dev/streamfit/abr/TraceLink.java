package dev.streamfit.abr;

import java.util.List;

/** A network link that follows a trace, and starts it again at its end. */
public final class TraceLink {
  private final List<Period> periods;
  private final double[] startsSeconds;
  private final double[] kilobitsBefore;

  /** A period with one rate, which is zero in an outage. */
  public record Period(double seconds, double kbps, double latencySeconds) {}

  public TraceLink(List<Period> periods) {
    this.periods = List.copyOf(periods);
    startsSeconds = new double[periods.size() + 1];
    kilobitsBefore = new double[periods.size() + 1];
    for (int at = 0; at < periods.size(); at++) {
      Period period = periods.get(at);
      startsSeconds[at + 1] = startsSeconds[at] + period.seconds();
      kilobitsBefore[at + 1] = kilobitsBefore[at] + period.seconds() * period.kbps();
    }
    if (!(traceKilobits() > 0)) {
      throw new IllegalArgumentException("a link has to carry something");
    }
  }

  private double traceSeconds() {
    return startsSeconds[periods.size()];
  }

  private double traceKilobits() {
    return kilobitsBefore[periods.size()];
  }

  /** The period in force at a time. */
  public Period periodAt(double seconds) {
    return periods.get(lastBelow(startsSeconds, Math.nextUp(seconds % traceSeconds())));
  }

  /** When a transfer that starts at a time has arrived. */
  public double arrivalSeconds(double startSeconds, double kilobits) {
    double intoTrace = startSeconds % traceSeconds();
    int first = lastBelow(startsSeconds, Math.nextUp(intoTrace));
    double endKilobits =
        kilobitsBefore[first]
            + (intoTrace - startsSeconds[first]) * periods.get(first).kbps()
            + kilobits;
    double repeats = Math.max(0, Math.ceil(endKilobits / traceKilobits()) - 1);
    double rest =
        Math.min(
            traceKilobits(), Math.max(Double.MIN_NORMAL, endKilobits - repeats * traceKilobits()));
    int last = lastBelow(kilobitsBefore, rest);
    double endInTrace =
        startsSeconds[last] + (rest - kilobitsBefore[last]) / periods.get(last).kbps();
    return startSeconds + Math.max(0, repeats * traceSeconds() + endInTrace - intoTrace);
  }

  /** The last period whose running total is below a value. Outages make totals repeat. */
  private int lastBelow(double[] totals, double value) {
    int low = 0;
    int high = periods.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (totals[middle] < value) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }
}
