package dev.streamfit.picture;

/** Converts between microseconds and a container's ticks, also for times counted from 1970. */
public record Timescale(long ticksPerSecond) {
  public static final Timescale MPEG = new Timescale(90_000);

  public long toUs(long ticks) {
    return rescale(ticks, ticksPerSecond, Times.US_PER_SECOND);
  }

  public long toTicks(long us) {
    return rescale(us, Times.US_PER_SECOND, ticksPerSecond);
  }

  private static long rescale(long value, long from, long to) {
    return Math.floorDiv(value, from) * to + (Math.floorMod(value, from) * to + from / 2) / from;
  }
}
