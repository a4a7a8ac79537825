/** TODO. */
@NullMarked
package dev.streamfit.manifest.hls;

import org.jspecify.annotations.NullMarked;
