/** Playing a manifest over recorded network traces with each ABR algorithm. */
@NullMarked
package dev.streamfit.simulate;

import org.jspecify.annotations.NullMarked;
