/** Opens an origin's files and renditions as sequences of segments. */
@NullMarked
package dev.streamfit.proxy.source;

import org.jspecify.annotations.NullMarked;
