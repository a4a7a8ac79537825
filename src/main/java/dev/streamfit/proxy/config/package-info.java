/** TODO. */
@NullMarked
package dev.streamfit.proxy.config;

import org.jspecify.annotations.NullMarked;
