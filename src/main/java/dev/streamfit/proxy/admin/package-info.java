/** TODO. */
@NullMarked
package dev.streamfit.proxy.admin;

import org.jspecify.annotations.NullMarked;
