/** Converts decoded frames, by the ordered steps of {@code FilterSteps}, and scales them. */
@NullMarked
package dev.streamfit.media.filter;

import org.jspecify.annotations.NullMarked;
