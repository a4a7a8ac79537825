/** FFmpeg's basics: its libraries, frames, packets, tracks and containers. */
@NullMarked
package dev.streamfit.media;

import org.jspecify.annotations.NullMarked;
