package dev.streamfit.manifest;

/**
 * One choice of subtitles for a plain file, as its manifests list it.
 *
 * @param language a BCP 47 tag; empty if it is not known
 * @param forced whether it is meant to show even where the viewer has chosen none
 * @param describesSound whether it is for the deaf and hard of hearing
 * @param playlistUrl for HLS
 * @param templateUrl for DASH, with {@code initUrl}
 * @param windows the times of its segments
 */
public record TextRendition(
    String language,
    String name,
    boolean isDefault,
    boolean forced,
    boolean describesSound,
    String playlistUrl,
    String initUrl,
    String templateUrl,
    VodPresentation windows) {}
