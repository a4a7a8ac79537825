package dev.streamfit.metric.reference;

/** How a similarity avoids dividing 0 by 0 (Monteiro, section 3.3). */
public enum Stabilisation {
  /** SSIM's constant, 58.5, is added to the numerator and the denominator. */
  CONSTANT,
  /** Nothing is added, and two flat areas count as the same. */
  LOGICAL;

  /** The constant to add. That of {@link #LOGICAL} matters only when both terms are 0. */
  float constant() {
    return this == CONSTANT ? SsimTerms.C2 : 1e-20f;
  }
}
