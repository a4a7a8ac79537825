/** A transcode's results as JSON, and its per-frame report. */
@NullMarked
package dev.streamfit.transcode.report;

import org.jspecify.annotations.NullMarked;
