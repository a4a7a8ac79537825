package dev.streamfit.rate.analysis;

import dev.streamfit.rate.x264.Quantiser;

/** How much of each {@link BitTerm} some macroblocks have at one quantiser. */
@SuppressWarnings("EnumOrdinal") // An EnumMap would box a number for every macroblock.
public final class TermCounts {
  /** ω of Zhang's Eq. 4.9: what a vector costs beside its non-zero elements. */
  private static final double OMEGA = 0.3;

  private final double[] values = new double[BitTerm.COUNT];

  public double get(BitTerm term) {
    return values[term.ordinal()];
  }

  public void add(BitTerm term, double amount) {
    values[term.ordinal()] += amount;
  }

  public void add(TermCounts other, double share) {
    for (int index = 0; index < values.length; index++) {
      values[index] += share * other.values[index];
    }
  }

  /** Counts one motion vector, which is coded as its difference from {@code predicted}. */
  void addVector(int vector, int predicted, double weight) {
    addVectorElement(MotionVectors.x(vector), MotionVectors.x(predicted), weight);
    addVectorElement(MotionVectors.y(vector), MotionVectors.y(predicted), weight);
    add(BitTerm.VECTORS, OMEGA * weight);
  }

  private void addVectorElement(int element, int predicted, double weight) {
    int difference = Math.abs(element - predicted);
    add(
        difference == 0 ? BitTerm.ZERO_VECTOR_DIFFERENCES : BitTerm.NON_ZERO_VECTOR_DIFFERENCES,
        weight);
    add(BitTerm.VECTOR_DIFFERENCE_BITS, weight * Quantiser.log2Floor(difference));
    add(BitTerm.VECTORS, element == 0 ? 0 : weight);
  }

  /** The counts in the order of the terms, to be read only. */
  public double[] values() {
    return values;
  }
}
