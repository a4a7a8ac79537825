package dev.streamfit.metric.reference;

/** J.341's A.7: each picture counts by how long it is shown and by how far the next one jumps. */
final class VquadJerkiness {
  /** The motion at which a frame is as likely a repeat as not. */
  private static final double REPEAT_MOTION = 0.01;

  private static final double MOTION_SLOPE = 0.9;
  private static final double SLOPE_PER_SECOND = 40;
  private static final double OFFSET = 5;
  private static final double NEGLIGIBLE = 1e-6;

  private VquadJerkiness() {}

  /**
   * Each frame's jerkiness, in seconds.
   *
   * @param motion the RMS difference of each frame from the one before
   * @param missedMotion the jump that a freeze at the very end would have ended with
   */
  static double[] of(double[] motion, double missedMotion, double[] shownSeconds) {
    int count = motion.length;
    double[] jerkiness = new double[count];
    for (int start = 0; start < count; start++) {
      double stillShown = start == 0 ? 1 : newFrameProbability(motion[start]);
      double seconds = 0;
      for (int end = start + 1; end <= count && stillShown > NEGLIGIBLE; end++) {
        seconds += shownSeconds[end - 1];
        double jump = end < count ? motion[end] : missedMotion;
        double ends = end < count ? newFrameProbability(jump) : 1;
        double byMotion = stillShown * ends * sigmoid(MOTION_SLOPE * jump);
        double weight = byMotion * sigmoid(SLOPE_PER_SECOND * seconds);
        jerkiness[Math.min(end, count - 1)] += weight * seconds;
        stillShown *= 1 - ends;
      }
    }
    return jerkiness;
  }

  /** The chance that a frame is new. The Recommendation prints this as that of a repeat. */
  private static double newFrameProbability(double motion) {
    return Math.max(0, Math.min(1, motion / REPEAT_MOTION - 0.5));
  }

  /** A logistic curve, from 0 at 0 towards 1. */
  private static double sigmoid(double x) {
    double atZero = 1 / (1 + Math.exp(OFFSET));
    return (1 / (1 + Math.exp(OFFSET - x)) - atZero) / (1 - atZero);
  }
}
