/** Demuxes and decodes a source, repairing its timestamps and noting damage. */
@NullMarked
package dev.streamfit.media.read;

import org.jspecify.annotations.NullMarked;
