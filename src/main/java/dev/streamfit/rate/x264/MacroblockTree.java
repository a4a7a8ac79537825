package dev.streamfit.rate.x264;

/**
 * A stand-in for how x264 moves a macroblock's quantiser: down where later frames inherit from it,
 * and up where detail hides errors.
 */
public final class MacroblockTree {
  /** How far x264 looks ahead. */
  public static final int LOOK_AHEAD_FRAMES = 40;

  /** The most frames in a group: an anchor and three B frames. */
  public static final int GROUP_FRAMES = 4;

  /** x264's {@code aq-strength}. */
  public static final double AQ_STRENGTH = 0.4;

  public static final int LOOK_AHEAD_GROUPS = LOOK_AHEAD_FRAMES / GROUP_FRAMES - 1;

  /** Quantiser steps for each doubling of the frames that use a macroblock: 5·(1 − qcomp). */
  private static final double STRENGTH = 2.5;

  /** log₂ of the energy at which masking leaves the quantiser alone. */
  private static final double NEUTRAL_ENERGY_BITS = 14.427;

  private MacroblockTree() {}

  /** The offset of an anchor whose successors all inherit the same share. */
  public static double steadyOffset(double inheritance) {
    double heirs = 0;
    for (int group = 0; group < LOOK_AHEAD_GROUPS; group++) {
      heirs = propagatedFromGroup(inheritance, GROUP_FRAMES, heirs);
    }
    return offset(propagatedFromBFrames(inheritance, GROUP_FRAMES) + heirs);
  }

  /**
   * How many frames' worth the B frames before an anchor take from it: half each, of a larger
   * share.
   */
  public static double propagatedFromBFrames(double inheritance, int groupFrames) {
    return (groupFrames - 1) * Math.sqrt(inheritance) / 2;
  }

  /**
   * How many frames' worth a group, with its own {@code laterHeirs}, takes from the previous
   * anchor.
   */
  public static double propagatedFromGroup(double inheritance, int groupFrames, double laterHeirs) {
    double betweens = propagatedFromBFrames(inheritance, groupFrames);
    return betweens + inheritance * (1 + betweens + laterHeirs);
  }

  public static double offset(double heirs) {
    return -STRENGTH * Quantiser.log2(1 + heirs);
  }

  /**
   * The tree undoes part of an offset that one frame has and its heirs have not, so more is asked
   * for.
   */
  public static double compensatedOffset(double wantedOffset, double treeOffset) {
    double heirsShare = 1 - Math.pow(2, Math.min(0, treeOffset) / STRENGTH);
    return wantedOffset / (1 - heirsShare * STRENGTH / 6);
  }

  public static double aqOffset(int energy) {
    return AQ_STRENGTH * (Quantiser.log2(Math.max(1, energy)) - NEUTRAL_ENERGY_BITS);
  }
}
