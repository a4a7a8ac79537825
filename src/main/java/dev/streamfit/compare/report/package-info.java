/** TODO. */
@NullMarked
package dev.streamfit.compare.report;

import org.jspecify.annotations.NullMarked;
