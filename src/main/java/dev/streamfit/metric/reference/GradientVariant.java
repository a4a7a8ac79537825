package dev.streamfit.metric.reference;

import dev.streamfit.metric.GradientOperator;
import org.jspecify.annotations.Nullable;

/**
 * One row of Monteiro's Table 5.1.
 *
 * @param shifted whether 1 is added to each gradient
 */
public record GradientVariant(
    GradientOperator operator,
    boolean shifted,
    Pooling pooling,
    Scaling scaling,
    Stabilisation stabilisation) {
  public static final GradientVariant FAST_SSIM =
      new GradientVariant(
          GradientOperator.ROBERTS,
          false,
          Pooling.GAUSSIAN,
          Scaling.FULL_SIZE,
          Stabilisation.CONSTANT);

  /** How neighbouring gradients are pooled. */
  public enum Pooling {
    /** A sliding 7×7 Gaussian. */
    GAUSSIAN,
    /** Abutting 5×5 boxes. */
    BOXES
  }

  /** At which sizes the pictures are compared. */
  public enum Scaling {
    FULL_SIZE,
    /** Halved one to four times. */
    FOUR_SCALES,
    /** At full size too. */
    FIVE_SCALES
  }

  /** An SG-Sim, with the operator and stabilisation that Monteiro found best. */
  public static GradientVariant sgSim(Pooling pooling, Scaling scaling) {
    return new GradientVariant(
        GradientOperator.PREWITT, true, pooling, scaling, Stabilisation.CONSTANT);
  }

  /** This variant with other options; null keeps its own. */
  public GradientVariant with(
      @Nullable GradientOperator otherOperator, @Nullable Stabilisation otherStabilisation) {
    GradientOperator newOperator = otherOperator == null ? operator : otherOperator;
    Stabilisation newStabilisation =
        otherStabilisation == null ? stabilisation : otherStabilisation;
    return new GradientVariant(newOperator, shifted, pooling, scaling, newStabilisation);
  }
}
