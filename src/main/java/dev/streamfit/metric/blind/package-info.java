/** No-reference features, and the model that turns them into a score. */
@NullMarked
package dev.streamfit.metric.blind;

import org.jspecify.annotations.NullMarked;
