/** A request's context, and the parameters by which our URLs say what to make. */
@NullMarked
package dev.streamfit.proxy.request;

import org.jspecify.annotations.NullMarked;
