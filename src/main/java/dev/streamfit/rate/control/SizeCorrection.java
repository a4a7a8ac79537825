package dev.streamfit.rate.control;

/**
 * The ratio of real to predicted bits for one frame type, over recent packets and over all. The
 * constants are chosen values, which trade following a change soon against following chance.
 */
final class SizeCorrection {
  // The weight that each packet leaves to those before it. I frames are seconds apart.
  private static final double RECENT_INTRA_DECAY = 0.5;
  private static final double RECENT_INTER_DECAY = 0.7;
  private static final double OVERALL_DECAY = 0.995;

  // In frames: how much a ratio of 1 weighs in the overall ratio, and that in the recent one.
  private static final double INTRA_PRIOR_FRAMES = 1;
  private static final double INTER_PRIOR_FRAMES = 1.5;
  private static final double RECENT_PRIOR_FRAMES = 0.3;

  private final boolean intra;
  private double recentActual;
  private double recentPredicted;
  private double allActual;
  private double allPredicted;
  private double count;

  SizeCorrection(boolean intra) {
    this.intra = intra;
  }

  void learn(double predictedBits, double actualBits) {
    double recentDecay = intra ? RECENT_INTRA_DECAY : RECENT_INTER_DECAY;
    recentActual = recentDecay * recentActual + actualBits;
    recentPredicted = recentDecay * recentPredicted + predictedBits;
    allActual = OVERALL_DECAY * allActual + actualBits;
    allPredicted = OVERALL_DECAY * allPredicted + predictedBits;
    count = OVERALL_DECAY * count + 1;
  }

  /** The ratio for a frame that is just like the recent ones (similarity 1), or not at all (0). */
  double factor(double similarity, double predictedBits) {
    if (count == 0) {
      return 1;
    }
    // Small frames say little about a far larger one, so the priors weigh more for it.
    double frameBits = Math.max(predictedBits, allPredicted / count) + 1;
    double priorBits = (intra ? INTRA_PRIOR_FRAMES : INTER_PRIOR_FRAMES) * frameBits;
    double overall = (allActual + priorBits) / (allPredicted + priorBits);
    double recentPrior = RECENT_PRIOR_FRAMES * frameBits;
    double recent = (recentActual + recentPrior * overall) / (recentPredicted + recentPrior);
    return overall + similarity * (recent - overall);
  }
}
