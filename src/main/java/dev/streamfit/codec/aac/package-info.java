/** TODO. */
@NullMarked
package dev.streamfit.codec.aac;

import org.jspecify.annotations.NullMarked;
