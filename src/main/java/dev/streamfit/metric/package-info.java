/** What the quality metrics share: float planes, gradients, thumbnails and scores. */
@NullMarked
package dev.streamfit.metric;

import org.jspecify.annotations.NullMarked;
