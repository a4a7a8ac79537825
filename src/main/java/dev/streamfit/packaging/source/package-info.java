/** A source's segments: an origin's, taken apart, or those that a plain file is cut into. */
@NullMarked
package dev.streamfit.packaging.source;

import org.jspecify.annotations.NullMarked;
