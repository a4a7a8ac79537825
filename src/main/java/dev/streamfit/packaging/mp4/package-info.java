/** TODO. */
@NullMarked
package dev.streamfit.packaging.mp4;

import org.jspecify.annotations.NullMarked;
