/** TODO. */
@NullMarked
package dev.streamfit.rate.control;

import org.jspecify.annotations.NullMarked;
