package dev.streamfit.proxy.segment;

import dev.streamfit.adapt.Choice;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoTraits;

/**
 * A rendition, and what manifests say of it.
 *
 * @param kbps with any sound that is fetched apart
 * @param bandwidth without that sound
 */
public record Plan(
    int kbps, Rendition rendition, AvcConfig config, Choice choice, Bandwidth bandwidth) {
  public VideoTraits traits() {
    return new VideoTraits(
        config.codec(), rendition.size(), rendition.pixelAspect(), rendition.frameRate());
  }

  /** See {@link AvcConfig#inBand()}. */
  public Plan inBand() {
    return new Plan(kbps, rendition, config.inBand(), choice, bandwidth);
  }
}
