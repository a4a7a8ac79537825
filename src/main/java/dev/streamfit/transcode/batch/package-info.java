/** Transcoding several files into one folder. */
@NullMarked
package dev.streamfit.transcode.batch;

import org.jspecify.annotations.NullMarked;
