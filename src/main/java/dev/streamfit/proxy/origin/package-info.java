/** TODO. */
@NullMarked
package dev.streamfit.proxy.origin;

import org.jspecify.annotations.NullMarked;
