/** The operator's settings, and how they are read and checked. */
@NullMarked
package dev.streamfit.proxy.config;

import org.jspecify.annotations.NullMarked;
