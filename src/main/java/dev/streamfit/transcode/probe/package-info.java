/** TODO. */
@NullMarked
package dev.streamfit.transcode.probe;

import org.jspecify.annotations.NullMarked;
