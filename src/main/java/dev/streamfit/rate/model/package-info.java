/** Turns the counts of stage one into bits. */
@NullMarked
package dev.streamfit.rate.model;

import org.jspecify.annotations.NullMarked;
