package dev.streamfit.rate.analysis;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the vector with the least error plus λ times its bits (Zhang's Eq. 4.7). */
final class MotionSearch {
  /** Chosen: the first step of a search that starts from a neighbour's vector. */
  static final int NEAR_STEP_SAMPLES = 2;

  /** In the quarter samples of a vector. */
  private static final int FULL_SAMPLE = 4;

  /** Chosen: the most moves at one step size, which bounds a search's time. */
  private static final int MAX_STEPS = 16;

  // Tried vectors are kept in a table of 2⁷ slots, by Knuth's multiplicative hash.
  private static final int TRIED_BITS = 7;
  private static final int HASH_MULTIPLIER = 0x9e3779b1;

  private final Macroblock block;
  private @Nullable ReferencePicture reference;
  private int predicted;
  private int lambda;
  private int best;
  private int bestCost;
  private final long[] tried = new long[1 << TRIED_BITS];
  private int searchCount;

  MotionSearch(Macroblock block) {
    this.block = block;
  }

  /** Starts a search for the block as it is now loaded. */
  void start(ReferencePicture in, int predictedVector, int lambdaPerBit) {
    reference = in;
    predicted = predictedVector;
    lambda = lambdaPerBit;
    best = predicted;
    bestCost = cost(predicted, Integer.MAX_VALUE);
    searchCount++;
  }

  void consider(int vector) {
    if (vector != best && !markTried(vector)) {
      int cost = cost(vector, bestCost);
      if (cost < bestCost) {
        best = vector;
        bestCost = cost;
      }
    }
  }

  /** Marks a vector as tried in this search, and returns whether it already was. */
  private boolean markTried(int vector) {
    int slot = (vector * HASH_MULTIPLIER) >>> (Integer.SIZE - TRIED_BITS);
    long mark = (long) searchCount << Integer.SIZE | Integer.toUnsignedLong(vector);
    boolean known = tried[slot] == mark;
    tried[slot] = mark;
    return known;
  }

  /** Exact if it is under {@code limit}. Most vectors lose on their bits or their first rows. */
  private int cost(int vector, int limit) {
    int vectorCost = lambda * MotionVectors.bits(vector, predicted);
    return vectorCost >= limit
        ? vectorCost
        : vectorCost + Objects.requireNonNull(reference).sad(block, vector, limit - vectorCost);
  }

  /** Searches around the best so far, in steps that halve down to a quarter sample. */
  void refine(int firstStepSamples) {
    int seed = best;
    int seedCost = bestCost;
    best =
        MotionVectors.of(
            (MotionVectors.x(seed) + 2) & -FULL_SAMPLE, (MotionVectors.y(seed) + 2) & -FULL_SAMPLE);
    bestCost = best == seed ? seedCost : cost(best, Integer.MAX_VALUE);
    // The best may just have become worse, so what lost before can win again.
    searchCount += best == seed ? 0 : 1;
    for (int step = FULL_SAMPLE * firstStepSamples; step >= FULL_SAMPLE; step /= 2) {
      diamondSearch(step, MAX_STEPS);
    }
    if (seedCost < bestCost) {
      best = seed;
      bestCost = seedCost;
    }
    diamondSearch(FULL_SAMPLE / 2, /* maxSteps= */ 1);
    diamondSearch(FULL_SAMPLE / 4, /* maxSteps= */ 2);
  }

  /** Tries every shift along each axis, for scrolls and pans that a diamond search cannot find. */
  void sweep(int reachSamples) {
    for (int shift = -FULL_SAMPLE * reachSamples;
        shift <= FULL_SAMPLE * reachSamples;
        shift += FULL_SAMPLE) {
      consider(MotionVectors.of(shift, 0));
      consider(MotionVectors.of(0, shift));
    }
  }

  private void diamondSearch(int step, int maxSteps) {
    for (int taken = 0; taken < maxSteps; taken++) {
      int from = best;
      int x = MotionVectors.x(from);
      int y = MotionVectors.y(from);
      consider(MotionVectors.of(x - step, y));
      consider(MotionVectors.of(x + step, y));
      consider(MotionVectors.of(x, y - step));
      consider(MotionVectors.of(x, y + step));
      if (best == from) {
        return;
      }
    }
  }

  int vector() {
    return best;
  }

  int cost() {
    return bestCost;
  }

  int error() {
    return bestCost - lambda * MotionVectors.bits(best, predicted);
  }
}
