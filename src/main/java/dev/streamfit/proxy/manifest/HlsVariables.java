package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.VarintReader;
import dev.streamfit.proxy.request.VarintWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Carries a master playlist's variables to its media playlists, which may import them. */
final class HlsVariables {
  static final String PARAMETER = "sf_vars";

  /** Each URL of a playlist may repeat them, so a request must not be able to make them large. */
  private static final int MAX_CHARS = 4096;

  private HlsVariables() {}

  /** Adds the variables, if there are any, to a link's parameters, which it returns. */
  static Map<String, String> addTo(Map<String, String> parameters, Map<String, String> variables) {
    VarintWriter out = new VarintWriter().number(variables.size());
    variables.forEach((name, value) -> out.text(name).text(value));
    if (!variables.isEmpty() && out.toString().length() <= MAX_CHARS) {
      parameters.put(PARAMETER, out.toString());
    }
    return parameters;
  }

  static Map<String, String> of(Request request) {
    return request.find(PARAMETER, HlsVariables::read).orElse(Map.of());
  }

  private static Map<String, String> read(String text) {
    if (text.length() > MAX_CHARS) {
      throw new IllegalArgumentException("too long");
    }
    VarintReader in = new VarintReader(text);
    Map<String, String> variables = new HashMap<>();
    for (int left = in.upTo(MAX_CHARS); left > 0; left--) {
      variables.put(in.text(), in.text());
    }
    return variables;
  }

  /** Ends the attempt to adapt a playlist whose URLs only the player can complete. */
  static void requireAll(HlsPlaylist playlist) {
    Optional<String> unknown = playlist.unknownVariable();
    if (unknown.isPresent()) {
      String why = " has no value; it may need its master playlist or a query";
      throw new CannotAdapt(PassThroughReason.UNSUPPORTED, "its variable " + unknown.get() + why);
    }
  }
}
