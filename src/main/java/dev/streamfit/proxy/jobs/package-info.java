/** Workers, the jobs that viewers share, and the caches of their results. */
@NullMarked
package dev.streamfit.proxy.jobs;

import org.jspecify.annotations.NullMarked;
