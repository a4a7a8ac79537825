/** Step three: decode, pick frames, encode, and hand the result to a sink. */
@NullMarked
package dev.streamfit.transcode.pipeline;

import org.jspecify.annotations.NullMarked;
