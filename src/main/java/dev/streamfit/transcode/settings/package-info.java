/** TODO. */
@NullMarked
package dev.streamfit.transcode.settings;

import org.jspecify.annotations.NullMarked;
