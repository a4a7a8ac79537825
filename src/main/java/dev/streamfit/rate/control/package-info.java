/** Stage two: the controllers that choose QPs to meet a budget. */
@NullMarked
package dev.streamfit.rate.control;

import org.jspecify.annotations.NullMarked;
