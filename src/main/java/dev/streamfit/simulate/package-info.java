/** TODO. */
@NullMarked
package dev.streamfit.simulate;

import org.jspecify.annotations.NullMarked;
