/** What a transcode is asked for. */
@NullMarked
package dev.streamfit.transcode.settings;

import org.jspecify.annotations.NullMarked;
