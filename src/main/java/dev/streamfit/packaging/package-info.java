/** Renditions, and the sink that packs their segments. Nothing here or below knows HTTP. */
@NullMarked
package dev.streamfit.packaging;

import org.jspecify.annotations.NullMarked;
