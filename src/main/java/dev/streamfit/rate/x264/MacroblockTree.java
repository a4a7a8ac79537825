package dev.streamfit.rate.x264;

/**
 * Predicts the QP offsets that x264 gives a macroblock: its macroblock tree lowers the QP where
 * later frames copy from the block, and adaptive quantisation (AQ) raises it where detail hides
 * errors. The encoder's options are read from here, so that the two cannot disagree.
 *
 * <p>{@code propagation} is the share of an anchor that is predicted from the anchor before it. An
 * anchor's {@code dependentFrames} is how many whole frames' worth of later pictures come from it.
 */
public final class MacroblockTree {
  /** x264's {@code qcomp}. Chosen under x264's default of 0.6, which makes the tree stronger. */
  public static final double QCOMP = 0.5;

  /** What x264 adds to a rate factor to get a P frame's QP, at 25 fps with the tree on. */
  public static final double RATE_FACTOR_SHIFT_QP = 13.5 * (1 - QCOMP);

  /** x264's {@code rc-lookahead}, at its default. */
  public static final int LOOK_AHEAD_FRAMES = 40;

  /** The most frames in a group: an anchor and x264's default of three B frames. */
  public static final int GROUP_FRAMES = 4;

  /** How many groups after an anchor's own the tree takes into account. */
  public static final int LOOK_AHEAD_GROUPS = LOOK_AHEAD_FRAMES / GROUP_FRAMES - 1;

  /** x264's {@code aq-strength}. Chosen under its default of 1: fewer bits move to flat areas. */
  public static final double AQ_STRENGTH = 0.4;

  /** QP steps for each doubling of the frames that use a macroblock, by x264's formula. */
  private static final double STRENGTH = 5 * (1 - QCOMP);

  /** log₂ of the block energy at which x264's AQ leaves the QP alone. */
  private static final double NEUTRAL_ENERGY_BITS = 14.427;

  private MacroblockTree() {}

  /** The QP offset of an anchor if all later groups have the same propagation as its own. */
  public static double steadyOffset(double propagation) {
    return offsetBefore(LOOK_AHEAD_GROUPS, propagation);
  }

  /** The same where only so many groups follow. */
  public static double offsetBefore(int laterGroups, double propagation) {
    double later = 0;
    for (int group = 0; group < laterGroups; group++) {
      later = propagatedFromGroup(propagation, GROUP_FRAMES, later);
    }
    return offset(propagatedFromBFrames(propagation, GROUP_FRAMES) + later);
  }

  /** A B frame takes half from each anchor; at half the distance, the share is the square root. */
  public static double propagatedFromBFrames(double propagation, int groupFrames) {
    return (groupFrames - 1) * Math.sqrt(propagation) / 2;
  }

  /** What a group, with the {@code later} frames that depend on it, takes from the last anchor. */
  public static double propagatedFromGroup(double propagation, int groupFrames, double later) {
    double bFrames = propagatedFromBFrames(propagation, groupFrames);
    return bFrames + propagation * (1 + bFrames + later);
  }

  /** The tree's QP offset: −strength · log₂(1 + dependent frames). */
  public static double offset(double dependentFrames) {
    return -STRENGTH * Quantiser.log2(1 + dependentFrames);
  }

  /** The offset to ask for, since the tree undoes part of one that later frames do not share. */
  public static double compensatedOffset(double wantedOffset, double treeOffset) {
    double dependentShare = 1 - Math.pow(2, Math.min(0, treeOffset) / STRENGTH);
    return wantedOffset / (1 - dependentShare * STRENGTH / Quantiser.QPS_PER_DOUBLING);
  }

  /** AQ's offset for a macroblock whose squared differences from its mean sum to {@code energy}. */
  public static double aqOffset(int energy) {
    return AQ_STRENGTH * (Quantiser.log2(Math.max(1, energy)) - NEUTRAL_ENERGY_BITS);
  }
}
