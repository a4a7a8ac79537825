package dev.streamfit.rate.control;

import dev.streamfit.rate.analysis.GroupAnalysis;

/**
 * An I frame, or a P frame with the B frames that are shown before it.
 *
 * @param bitsPerSecond the target rate when its frames are shown
 * @param allowanceBits what the target rate gives over the group's time
 */
public record FrameGroup(
    long startUs,
    long durationUs,
    int frames,
    Kind kind,
    double bitsPerSecond,
    double allowanceBits,
    GroupAnalysis analysis) {
  /** How the group's anchor is coded. */
  public enum Kind {
    /** The I frame that an encoder starts with. */
    OPENING,
    INTRA,
    PREDICTED
  }

  boolean isIntra() {
    return kind != Kind.PREDICTED;
  }

  long endUs() {
    return startUs + durationUs;
  }
}
