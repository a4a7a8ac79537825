package dev.streamfit.manifest;

import org.jspecify.annotations.Nullable;

/**
 * A media segment that a manifest lists.
 *
 * @param init null for MPEG-TS
 * @param number its media sequence number in HLS, its {@code $Number$} in DASH
 * @param continuous whether its timestamps and encoding continue from the previous segment
 * @param gap whether the manifest says that it does not exist
 */
public record ManifestSegment(
    MediaResource media,
    @Nullable MediaResource init,
    long number,
    long durationUs,
    boolean continuous,
    boolean gap) {}
