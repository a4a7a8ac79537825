/** What the commands print: text, tables and progress bars. */
@NullMarked
package dev.streamfit.cli.view;

import org.jspecify.annotations.NullMarked;
