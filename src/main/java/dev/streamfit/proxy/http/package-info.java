/** HTTP towards viewers: requests, replies, signatures, header fields and failures. */
@NullMarked
package dev.streamfit.proxy.http;

import org.jspecify.annotations.NullMarked;
