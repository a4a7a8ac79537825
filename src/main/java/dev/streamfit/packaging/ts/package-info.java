/** TODO. */
@NullMarked
package dev.streamfit.packaging.ts;

import org.jspecify.annotations.NullMarked;
