package dev.streamfit.compare.align;

import dev.streamfit.media.VideoInfo;

/** How a video is stored, as far as that bears on comparing it. */
public record StoredFormat(VideoInfo info, boolean fullRange, boolean damaged) {}
