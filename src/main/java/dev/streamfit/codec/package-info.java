/**
 * The coded frame, and the two seams around an encoder: {@link VideoCodec} and {@link FrameSink}.
 */
@NullMarked
package dev.streamfit.codec;

import org.jspecify.annotations.NullMarked;
