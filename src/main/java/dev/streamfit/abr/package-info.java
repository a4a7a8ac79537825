/**
 * Choosing a rate for each segment: the proxy's rule, published ABR algorithms, and a simulated
 * player.
 */
@NullMarked
package dev.streamfit.abr;

import org.jspecify.annotations.NullMarked;
