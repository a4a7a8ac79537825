/** Fetches from origins in a viewer's name, and keeps their secrets and cookies apart. */
@NullMarked
package dev.streamfit.proxy.origin;

import org.jspecify.annotations.NullMarked;
