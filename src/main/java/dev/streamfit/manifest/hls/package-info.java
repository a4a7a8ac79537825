/** Reads, rewrites and writes HLS playlists. */
@NullMarked
package dev.streamfit.manifest.hls;

import org.jspecify.annotations.NullMarked;
