package dev.streamfit.compare.align;

import java.util.List;

/**
 * How a video lines up with its reference.
 *
 * @param offsetFrames how many of the reference's frames come before the video's first; negative if
 *     the video has frames of its own before the reference starts
 * @param frames how many of the reference's frames are scored
 * @param droppedFrames missing ones, beyond what a lower frame rate explains
 * @param frozenFrames those that show an earlier picture
 * @param stalledUs how long it stalls in all, without losing a frame
 * @param notes each step, in words
 * @param warnings reasons to doubt the scores
 */
public record Alignment(
    int offsetFrames,
    int frames,
    int droppedFrames,
    int frozenFrames,
    long stalledUs,
    List<String> notes,
    List<String> warnings) {}
