package dev.streamfit.picture;

/**
 * The part of a source from {@code startUs} up to, but not at, {@code endUs}, on the source's
 * clock.
 */
public record TimeWindow(long startUs, long endUs) {
  public static final TimeWindow ALL = new TimeWindow(Long.MIN_VALUE, Long.MAX_VALUE);

  public boolean isAll() {
    return startUs == Long.MIN_VALUE && endUs == Long.MAX_VALUE;
  }

  public boolean includes(long timeUs) {
    return timeUs >= startUs && timeUs < endUs;
  }
}
