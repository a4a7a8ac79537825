package dev.streamfit.rate.control;

import dev.streamfit.rate.x264.MacroblockTree;

/**
 * Evens out the quality across the join of two segments. The macroblock tree sees no frames after a
 * segment's end, so it lets the last ones decay, and it makes the next segment's key frame the best
 * of all. {@code bin/bench joins} measures the values.
 */
public final class JoinOffsets {
  /**
   * How much of what the tree would give an anchor in mid-stream is restored. All of it costs more
   * quality elsewhere.
   */
  private static final double RESTORED_SHARE = 0.75;

  /** Brings the key frame down to the frames after it, which sharpen it again. */
  private static final double OPENING_QP = 2;

  private JoinOffsets() {}

  /** The QP offset for a group's anchor, in a segment that ends at {@code endUs}. */
  public static double of(FrameGroup group, long endUs) {
    if (group.isIntra()) {
      return group.kind() == FrameGroup.Kind.OPENING ? OPENING_QP : 0;
    }
    double groupUs =
        (double) Math.max(1, group.durationUs()) / group.frames() * MacroblockTree.GROUP_FRAMES;
    long laterGroups =
        Math.min(
            MacroblockTree.LOOK_AHEAD_GROUPS,
            Math.round((endUs - (double) group.endUs()) / groupUs));
    return beforeEnd((int) laterGroups, group.analysis().propagation());
  }

  static double beforeEnd(int laterGroups, double propagation) {
    return RESTORED_SHARE
        * (MacroblockTree.steadyOffset(propagation)
            - MacroblockTree.offsetBefore(laterGroups, propagation));
  }
}
