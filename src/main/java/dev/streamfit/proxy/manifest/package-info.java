/** Adds renditions to an origin's manifests, and writes those of plain files. */
@NullMarked
package dev.streamfit.proxy.manifest;

import org.jspecify.annotations.NullMarked;
