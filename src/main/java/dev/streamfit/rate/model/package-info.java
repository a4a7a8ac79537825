/** TODO. */
@NullMarked
package dev.streamfit.rate.model;

import org.jspecify.annotations.NullMarked;
