/** TODO. */
@NullMarked
package dev.streamfit.proxy.jobs;

import org.jspecify.annotations.NullMarked;
