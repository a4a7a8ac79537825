package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;
import java.util.concurrent.TimeUnit;

/** Common Media Server Data (CTA-5006), by which a player tells our delay from its network's. */
public final class Cmsd {
  private static final HttpString HEADER = new HttpString("CMSD-Dynamic");

  private Cmsd() {}

  /**
   * Adds the response delay, and the link's rate unless that is 0, after what servers upstream have
   * said.
   */
  public static void report(HeaderMap answer, long delayNanos, long linkKbps) {
    // Shaka keeps to a link's rate until this header comes without one, so what passes through
    // needs it too.
    if (answer.contains(AdaptationHeader.HEADER) || !answer.contains(HEADER)) {
      answer.add(
          HEADER,
          "\"streamfit\""
              + (linkKbps > 0 ? ";etp=" + linkKbps : "")
              + ";rd="
              + TimeUnit.NANOSECONDS.toMillis(delayNanos));
    }
    if (linkKbps > 0) {
      // No cache may tell another viewer of this one's link.
      CacheRules.override(answer, "private, no-store");
    }
  }
}
