/** TODO. */
@NullMarked
package dev.streamfit.transcode.batch;

import org.jspecify.annotations.NullMarked;
