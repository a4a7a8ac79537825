/** Probe, plan and run as one call, into a file or a stream. */
@NullMarked
package dev.streamfit.transcode;

import org.jspecify.annotations.NullMarked;
