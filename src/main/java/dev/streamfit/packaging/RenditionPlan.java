package dev.streamfit.packaging;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.transcode.plan.Choice;

/**
 * A rendition, and what manifests say of it.
 *
 * @param kbps with any audio that is fetched apart
 * @param bandwidth without that audio
 */
public record RenditionPlan(
    int kbps, Rendition rendition, CodecConfig config, Choice choice, Bandwidth bandwidth) {
  public VideoAttributes traits() {
    return new VideoAttributes(
        config.codec(), rendition.size(), rendition.pixelAspect(), rendition.frameRate());
  }

  /** See {@link CodecConfig#inBand()}. */
  public RenditionPlan inBand() {
    return new RenditionPlan(kbps, rendition, config.inBand(), choice, bandwidth);
  }
}
