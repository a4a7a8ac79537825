/** TODO. */
@NullMarked
package dev.streamfit.rate.x264;

import org.jspecify.annotations.NullMarked;
