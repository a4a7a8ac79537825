/** Scores a video against a reference, or with none. */
@NullMarked
package dev.streamfit.compare;

import org.jspecify.annotations.NullMarked;
