/** Muxes tracks and their metadata into a container. */
@NullMarked
package dev.streamfit.media.write;

import org.jspecify.annotations.NullMarked;
