/** TODO. */
@NullMarked
package dev.streamfit.transcode.report;

import org.jspecify.annotations.NullMarked;
