/** TODO. */
@NullMarked
package dev.streamfit.transcode.pipeline;

import org.jspecify.annotations.NullMarked;
