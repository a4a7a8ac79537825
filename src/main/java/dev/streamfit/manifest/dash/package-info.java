/** Reads, rewrites and writes DASH manifests. */
@NullMarked
package dev.streamfit.manifest.dash;

import org.jspecify.annotations.NullMarked;
