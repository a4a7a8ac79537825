/** What rate control has to imitate of x264's own behaviour. */
@NullMarked
package dev.streamfit.rate.x264;

import org.jspecify.annotations.NullMarked;
