/** H.264 through x264: its tuning, and an encoder for each kind of rate control. */
@NullMarked
package dev.streamfit.codec.x264;

import org.jspecify.annotations.NullMarked;
