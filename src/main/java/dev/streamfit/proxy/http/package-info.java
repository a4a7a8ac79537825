/** TODO. */
@NullMarked
package dev.streamfit.proxy.http;

import org.jspecify.annotations.NullMarked;
