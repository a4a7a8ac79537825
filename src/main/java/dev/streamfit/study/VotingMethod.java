package dev.streamfit.study;

import java.util.Locale;

/** How viewers vote. */
public enum VotingMethod {
  /** They choose the better of two videos. */
  PAIRS,
  /**
   * They score each version of a scene from 0 to 100, with the reference at hand: ITU-R BT.1788.
   */
  SAMVIQ;

  String id() {
    return name().toLowerCase(Locale.ROOT);
  }
}
