/** Encodes video, audio and subtitles. */
@NullMarked
package dev.streamfit.media.encode;

import org.jspecify.annotations.NullMarked;
