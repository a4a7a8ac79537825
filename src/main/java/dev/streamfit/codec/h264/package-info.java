/** H.264's bitstream and configuration record. */
@NullMarked
package dev.streamfit.codec.h264;

import org.jspecify.annotations.NullMarked;
