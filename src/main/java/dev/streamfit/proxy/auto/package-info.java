/** Estimates each viewer's throughput, and chooses their rate under {@code kbps=auto}. */
@NullMarked
package dev.streamfit.proxy.auto;

import org.jspecify.annotations.NullMarked;
