package dev.streamfit.codec;

/**
 * What {@code --low-latency} decides. Each part of the engine reads the one property that it is
 * about.
 *
 * @param readsAhead whether frames may wait: in decoder threads, the look-ahead, reordering and the
 *     muxer
 * @param equalShares whether each frame gets the bits of its own duration, in place of an even
 *     quality
 * @param intraRefresh whether a wave of intra macroblocks replaces every key frame but the first
 */
public record Latency(boolean readsAhead, boolean equalShares, boolean intraRefresh) {
  public static final Latency NORMAL = new Latency(true, false, false);
  public static final Latency LOW = new Latency(false, true, true);
}
