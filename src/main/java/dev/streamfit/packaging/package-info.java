/** TODO. */
@NullMarked
package dev.streamfit.packaging;

import org.jspecify.annotations.NullMarked;
