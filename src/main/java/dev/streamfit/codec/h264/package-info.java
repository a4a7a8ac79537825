/** TODO. */
@NullMarked
package dev.streamfit.codec.h264;

import org.jspecify.annotations.NullMarked;
