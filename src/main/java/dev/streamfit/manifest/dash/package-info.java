/** TODO. */
@NullMarked
package dev.streamfit.manifest.dash;

import org.jspecify.annotations.NullMarked;
