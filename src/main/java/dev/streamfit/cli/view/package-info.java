/** TODO. */
@NullMarked
package dev.streamfit.cli.view;

import org.jspecify.annotations.NullMarked;
