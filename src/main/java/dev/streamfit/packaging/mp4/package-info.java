/** Reading and writing fragmented MP4. */
@NullMarked
package dev.streamfit.packaging.mp4;

import org.jspecify.annotations.NullMarked;
