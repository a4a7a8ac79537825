/** TODO. */
@NullMarked
package dev.streamfit.transcode.plan;

import org.jspecify.annotations.NullMarked;
