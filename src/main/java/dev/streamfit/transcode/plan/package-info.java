/** Step two: the choice of size, frame rate, tracks and budget. It reads no source. */
@NullMarked
package dev.streamfit.transcode.plan;

import org.jspecify.annotations.NullMarked;
