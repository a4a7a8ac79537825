/** The built-in sample video. */
@NullMarked
package dev.streamfit.sample;

import org.jspecify.annotations.NullMarked;
