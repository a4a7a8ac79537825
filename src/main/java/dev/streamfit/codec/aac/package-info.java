/** AAC's configuration record and ADTS framing. */
@NullMarked
package dev.streamfit.codec.aac;

import org.jspecify.annotations.NullMarked;
