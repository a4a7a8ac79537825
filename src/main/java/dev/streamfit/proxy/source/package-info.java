/** TODO. */
@NullMarked
package dev.streamfit.proxy.source;

import org.jspecify.annotations.NullMarked;
