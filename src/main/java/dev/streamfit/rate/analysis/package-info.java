/** TODO. */
@NullMarked
package dev.streamfit.rate.analysis;

import org.jspecify.annotations.NullMarked;
