/** What HLS and DASH share: segments, byte ranges, URLs and quality annotations. */
@NullMarked
package dev.streamfit.manifest;

import org.jspecify.annotations.NullMarked;
