/** TODO. */
@NullMarked
package dev.streamfit.transcode;

import org.jspecify.annotations.NullMarked;
