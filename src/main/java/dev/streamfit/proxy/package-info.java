/** The HTTP proxy: a node, and the server that listens for it. */
@NullMarked
package dev.streamfit.proxy;

import org.jspecify.annotations.NullMarked;
