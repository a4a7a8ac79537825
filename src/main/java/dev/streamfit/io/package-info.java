/** Sources, atomic file writes, text formats as people save them, and the one exception. */
@NullMarked
package dev.streamfit.io;

import org.jspecify.annotations.NullMarked;
