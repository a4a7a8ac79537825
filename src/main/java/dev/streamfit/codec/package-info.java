/** TODO. */
@NullMarked
package dev.streamfit.codec;

import org.jspecify.annotations.NullMarked;
