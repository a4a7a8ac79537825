/** Text subtitles: reading them as people have them, and writing them as WebVTT. */
@NullMarked
package dev.streamfit.packaging.text;

import org.jspecify.annotations.NullMarked;
