/** Planning a rendition, and transcoding and scoring its segments. */
@NullMarked
package dev.streamfit.packaging.adapt;

import org.jspecify.annotations.NullMarked;
