package dev.streamfit.release;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.streamfit.proxy.Rig;
import java.util.ArrayList;
import java.util.List;

/**
 * What a player asks for.
 *
 * @param target the path and query
 * @param range a Range header; empty for the whole
 */
record Link(String target, String range) {
  /**
   * Under {@code kbps=auto}, one link has a segment encoded and the other lets the origin's pass.
   */
  static final int SLOW_KBPS = 70;

  static final int FAST_KBPS = 5000;
  static final String PAGE = "https://player.example";

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  static Link parse(String text) {
    String[] words = text.split(" ");
    return new Link(words[0], words.length > 1 ? words[1] : "");
  }

  /** Asks as a web page that tells its link's rate, so that no measured time decides the answer. */
  Rig.Answer get(String serverUrl, int linkKbps) {
    List<String> headers =
        new ArrayList<>(List.of("CMCD-Request", "mtp=" + linkKbps, "Origin", PAGE));
    if (!range.isEmpty()) {
      headers.addAll(List.of("Range", range));
    }
    return Rig.send("GET", serverUrl + target, headers.toArray(String[]::new));
  }

  @JsonValue
  @Override
  public String toString() {
    return (target + " " + range).strip();
  }
}
