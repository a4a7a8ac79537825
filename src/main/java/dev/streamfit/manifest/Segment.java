package dev.streamfit.manifest;

import org.jspecify.annotations.Nullable;

/**
 * A media segment that a manifest lists.
 *
 * @param init null for MPEG-TS
 * @param number its media sequence number in HLS, its {@code $Number$} in DASH
 * @param continues whether its clock and coding run on from the segment before
 * @param gap whether the manifest says that it does not exist
 */
public record Segment(
    Resource media,
    @Nullable Resource init,
    long number,
    long durationUs,
    boolean continues,
    boolean gap) {
  /** One that exists. */
  public Segment(
      Resource media, @Nullable Resource init, long number, long durationUs, boolean continues) {
    this(media, init, number, durationUs, continues, false);
  }
}
