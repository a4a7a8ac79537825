/** TODO. */
@NullMarked
package dev.streamfit.media.filter;

import org.jspecify.annotations.NullMarked;
