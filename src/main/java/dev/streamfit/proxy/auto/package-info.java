/** TODO. */
@NullMarked
package dev.streamfit.proxy.auto;

import org.jspecify.annotations.NullMarked;
