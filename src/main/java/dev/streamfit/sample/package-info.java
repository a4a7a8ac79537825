/** TODO. */
@NullMarked
package dev.streamfit.sample;

import org.jspecify.annotations.NullMarked;
