/** TODO. */
@NullMarked
package dev.streamfit.proxy.manifest;

import org.jspecify.annotations.NullMarked;
