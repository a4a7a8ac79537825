package dev.streamfit.proxy.request;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.Request;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** What a URL that the proxy wrote asks it to make. */
public enum ResourceKind {
  /** From one of the origin's segments. */
  SEGMENT,
  /** From one of the origin's init segments. */
  INIT,
  /** The rest are made from a plain file. */
  PLAYLIST,
  TS,
  VIDEO,
  VIDEO_INIT,
  AUDIO,
  AUDIO_INIT;

  public static final String PARAMETER = "sf_make";
  public static final String RENDITION = "sf";
  public static final String CONFIG = "sf_avc";

  public static ResourceKind of(Request request) {
    return request.get(PARAMETER, text -> valueOf(text.toUpperCase(Locale.ROOT)));
  }

  public boolean isFromFile() {
    return this != SEGMENT && this != INIT;
  }

  /** The parameters that ask for it, to which more can be added. */
  Map<String, String> parameters() {
    return new TreeMap<>(Map.of(PARAMETER, name().toLowerCase(Locale.ROOT)));
  }

  /** As {@link #parameters()}, in a rendition. A rate of 0 is left out. */
  public Map<String, String> parameters(Rendition rendition, int kbps) {
    Map<String, String> parameters = parameters();
    parameters.put(RENDITION, rendition.toString());
    if (kbps > 0) {
      parameters.put(Request.KBPS, Integer.toString(kbps));
    }
    return parameters;
  }

  /** As {@link #parameters()}, for an init segment. */
  public Map<String, String> parameters(Rendition rendition, AvcConfig config) {
    Map<String, String> parameters = parameters(rendition, 0);
    parameters.put(CONFIG, config.toString());
    return parameters;
  }
}
