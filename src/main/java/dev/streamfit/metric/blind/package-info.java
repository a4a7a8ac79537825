/** TODO. */
@NullMarked
package dev.streamfit.metric.blind;

import org.jspecify.annotations.NullMarked;
