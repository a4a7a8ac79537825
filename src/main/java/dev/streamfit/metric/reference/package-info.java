/** TODO. */
@NullMarked
package dev.streamfit.metric.reference;

import org.jspecify.annotations.NullMarked;
