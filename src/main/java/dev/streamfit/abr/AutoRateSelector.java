package dev.streamfit.abr;

import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The rule behind {@code kbps=auto}: a segment takes a share of the link that grows with the
 * buffer, rounded down to a step. As in VQBA, it climbs only for a visible gain.
 *
 * <p>The constants are chosen values. Higher shares give more quality and more stalls.
 *
 * @param stepsKbps rising
 * @param minQualityGain the least gain in quality that is worth a climb
 */
public record AutoRateSelector(List<Integer> stepsKbps, double minQualityGain) {
  /** Each is at most 1.46 times the one before, so a healthy viewer gets over half of the link. */
  public static final List<Integer> STEPS_KBPS =
      List.of(
          50, 70, 100, 140, 200, 280, 400, 560, 800, 1100, 1600, 2200, 3200, 4500, 6400, 9000,
          12_800, 18_000, 25_000);

  /** The share of a quality scale below which a gain is not taken to show. */
  public static final double VISIBLE_GAIN_SHARE = 0.01;

  /** The throughput assumed until there is a measurement. */
  public static final double DEFAULT_LINK_KBPS = 1200;

  // The share of the link rises linearly from a low buffer to a full one.
  private static final double LOW_BUFFER_SECONDS = 2;
  private static final double LOW_BUFFER_LINK_SHARE = 0.5;
  private static final double FULL_BUFFER_SECONDS = 10;
  static final double FULL_BUFFER_LINK_SHARE = 0.8;

  /** The rate at which {@link #nominalQuality} is 50. */
  private static final double NOMINAL_MIDPOINT_KBPS = 200;

  /** Below this share a viewer always climbs: half the link, plus a margin for undershoot. */
  private static final double MIN_LINK_SHARE = 0.55;

  /** A stand-in from 0 to 100 where nothing is known but the rate. */
  public static double nominalQuality(double kbps) {
    return 100 * kbps / (kbps + NOMINAL_MIDPOINT_KBPS);
  }

  /** The highest step that leaves headroom, or else the lowest. */
  public int affordableKbps(double linkKbps, double bufferSeconds) {
    double fill = (bufferSeconds - LOW_BUFFER_SECONDS) / (FULL_BUFFER_SECONDS - LOW_BUFFER_SECONDS);
    double extra =
        Math.max(0, Math.min(1, fill)) * (FULL_BUFFER_LINK_SHARE - LOW_BUFFER_LINK_SHARE);
    return stepAtMost(linkKbps * (LOW_BUFFER_LINK_SHARE + extra) + 1e-6);
  }

  /** The highest step within a rate, or else the lowest. */
  public int stepAtMost(double kbps) {
    return stepsKbps.stream().filter(step -> step <= kbps).reduce(stepsKbps.get(0), Math::max);
  }

  /**
   * The next segment's rate. Unlike the thesis it steps down at once, since a proxy cannot count on
   * a deep buffer.
   *
   * @param previousKbps 0 if it is not known
   * @param quality of that segment at a rate; asked only when it decides
   */
  public int nextKbps(
      double linkKbps, double bufferSeconds, int previousKbps, IntToDoubleFunction quality) {
    int affordable = affordableKbps(linkKbps, bufferSeconds);
    if (affordable <= previousKbps
        || previousKbps < MIN_LINK_SHARE * linkKbps
        || !stepsKbps.contains(previousKbps)) {
      return affordable;
    }
    double gain = quality.applyAsDouble(affordable) - quality.applyAsDouble(previousKbps);
    return Vqba.step(previousKbps, affordable, gain, minQualityGain);
  }
}
