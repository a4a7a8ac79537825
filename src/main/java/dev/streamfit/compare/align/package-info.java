/** TODO. */
@NullMarked
package dev.streamfit.compare.align;

import org.jspecify.annotations.NullMarked;
