/** TODO. */
@NullMarked
package dev.streamfit.media.write;

import org.jspecify.annotations.NullMarked;
