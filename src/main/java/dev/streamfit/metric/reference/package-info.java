/** Full-reference metrics: PSNR, the SSIM and gradient families, and VQuad. */
@NullMarked
package dev.streamfit.metric.reference;

import org.jspecify.annotations.NullMarked;
