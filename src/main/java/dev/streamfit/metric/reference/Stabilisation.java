package dev.streamfit.metric.reference;

/** What keeps a similarity's division away from 0 / 0: Monteiro's section 3.3. */
public enum Stabilisation {
  /** SSIM's constant, 58.5, is added above and below. */
  CONSTANT,
  /** Nothing is added, and two flat areas count as the same. */
  LOGICAL;

  /** Added to both sides. The logical treatment's is too small to count unless both are 0. */
  float constant() {
    return this == CONSTANT ? SsimTerms.CONTRAST_CONSTANT : 1e-20f;
  }
}
