/** Pairs a distorted video's frames with its reference's, by matching thumbnails. */
@NullMarked
package dev.streamfit.compare.align;

import org.jspecify.annotations.NullMarked;
