/** Stage one of ρ-domain rate control: finds motion and counts what a frame leaves to code. */
@NullMarked
package dev.streamfit.rate.analysis;

import org.jspecify.annotations.NullMarked;
