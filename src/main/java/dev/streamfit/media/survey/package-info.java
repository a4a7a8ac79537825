/**
 * Finds a file's frames, length and rates without decoding: from its index, spot checks or a scan.
 */
@NullMarked
package dev.streamfit.media.survey;

import org.jspecify.annotations.NullMarked;
