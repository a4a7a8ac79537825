/** TODO. */
@NullMarked
package dev.streamfit.media.read;

import org.jspecify.annotations.NullMarked;
