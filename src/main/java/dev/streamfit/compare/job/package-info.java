/** A whole comparison: the encodes that it needs, their scores, and pass marks. */
@NullMarked
package dev.streamfit.compare.job;

import org.jspecify.annotations.NullMarked;
