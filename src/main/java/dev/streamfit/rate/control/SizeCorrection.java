package dev.streamfit.rate.control;

/** The ratio of real to predicted bits, over recent packets and over all of them. */
final class SizeCorrection {
  private final double recentDecay;
  private final double priorFrames;
  private double recentActual;
  private double recentPredicted;
  private double allActual;
  private double allPredicted;
  private double count;

  /**
   * A gain that starts at 1.
   *
   * @param recentMemory how much of the recent past each packet leaves standing
   * @param startingTrust how many packets the starting value counts for
   */
  SizeCorrection(double recentMemory, double startingTrust) {
    this.recentDecay = recentMemory;
    this.priorFrames = startingTrust;
  }

  void learn(double predictedBits, double actualBits) {
    double longMemory = 0.995;
    recentActual = recentDecay * recentActual + actualBits;
    recentPredicted = recentDecay * recentPredicted + predictedBits;
    allActual = longMemory * allActual + actualBits;
    allPredicted = longMemory * allPredicted + predictedBits;
    count = longMemory * count + 1;
  }

  /**
   * The ratio for a frame that is wholly like the recent ones (1), or not at all (0). Small frames
   * say little about one of far more {@code predictedBits}.
   */
  double factor(double likeness, double predictedBits) {
    if (count == 0) {
      return 1;
    }
    double meanBits = Math.max(predictedBits, allPredicted / count) + 1;
    double overall = (allActual + priorFrames * meanBits) / (allPredicted + priorFrames * meanBits);
    double recent = (recentActual + 0.3 * meanBits * overall) / (recentPredicted + 0.3 * meanBits);
    return overall + likeness * (recent - overall);
  }
}
