package dev.streamfit.proxy.request;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.Request;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a URL that the proxy wrote asks for. {@code SEGMENT} and {@code INIT} are made from an
 * origin's segment and init segment, the others from a plain file.
 */
public enum ResourceKind {
  SEGMENT,
  INIT,
  /** Of MPEG-TS segments. */
  PLAYLIST,
  TS,
  VIDEO_PLAYLIST,
  VIDEO,
  VIDEO_INIT,
  AUDIO_PLAYLIST,
  AUDIO,
  AUDIO_INIT,
  TEXT_PLAYLIST,
  TEXT;

  public static final String RENDITION = "sf";
  public static final String CONFIG = "sf_avc";

  public static ResourceKind of(Request request) {
    return request.get(Request.KIND, text -> valueOf(text.toUpperCase(Locale.ROOT)));
  }

  /** The parameters that ask for it in a rendition. A rate of 0 is left out. */
  public Map<String, String> parameters(Rendition rendition, int kbps) {
    Map<String, String> parameters = new TreeMap<>();
    parameters.put(Request.KIND, name().toLowerCase(Locale.ROOT));
    parameters.put(RENDITION, rendition.toString());
    if (kbps > 0) {
      parameters.put(Request.KBPS, Integer.toString(kbps));
    }
    return parameters;
  }

  /** The parameters that ask for a rendition's init segment. */
  public Map<String, String> parameters(Rendition rendition, CodecConfig config) {
    Map<String, String> parameters = parameters(rendition, 0);
    parameters.put(CONFIG, config.toString());
    return parameters;
  }
}
