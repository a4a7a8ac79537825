/** Reading and writing MPEG-TS segments. */
@NullMarked
package dev.streamfit.packaging.ts;

import org.jspecify.annotations.NullMarked;
