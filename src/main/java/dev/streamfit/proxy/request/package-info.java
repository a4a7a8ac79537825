/** TODO. */
@NullMarked
package dev.streamfit.proxy.request;

import org.jspecify.annotations.NullMarked;
