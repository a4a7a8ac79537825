/** Routes each request, and serves segments, whole files and what passes through. */
@NullMarked
package dev.streamfit.proxy.serve;

import org.jspecify.annotations.NullMarked;
