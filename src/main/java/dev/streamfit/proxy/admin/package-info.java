/** The operator's view: the dashboard, the metrics and the access log. */
@NullMarked
package dev.streamfit.proxy.admin;

import org.jspecify.annotations.NullMarked;
