/** TODO. */
@NullMarked
package dev.streamfit.proxy.serve;

import org.jspecify.annotations.NullMarked;
