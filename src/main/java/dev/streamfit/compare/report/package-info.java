/** Turns comparisons into a verdict, JSON, CSV and an HTML page. */
@NullMarked
package dev.streamfit.compare.report;

import org.jspecify.annotations.NullMarked;
