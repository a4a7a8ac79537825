/** TODO. */
@NullMarked
package dev.streamfit.compare.job;

import org.jspecify.annotations.NullMarked;
