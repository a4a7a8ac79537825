/** Step one: what is known of a source. */
@NullMarked
package dev.streamfit.transcode.probe;

import org.jspecify.annotations.NullMarked;
