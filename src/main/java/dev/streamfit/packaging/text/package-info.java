/** TODO. */
@NullMarked
package dev.streamfit.packaging.text;

import org.jspecify.annotations.NullMarked;
