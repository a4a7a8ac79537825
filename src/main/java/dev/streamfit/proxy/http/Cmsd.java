package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;

/** Common Media Server Data (CTA-5006), which lets a player subtract our delay from its timings. */
final class Cmsd {
  private static final HttpString HEADER = new HttpString("CMSD-Dynamic");

  private Cmsd() {}

  /** Appends the response delay and, unless it is 0, the throughput. */
  static void report(HeaderMap response, long delayNanos, long linkKbps) {
    // Shaka keeps to a link's rate until this header comes without one, so what passes through
    // needs it too.
    if (response.contains(AdaptationHeader.HEADER) || !response.contains(HEADER)) {
      String throughput = linkKbps > 0 ? ";etp=" + linkKbps : "";
      response.add(HEADER, "\"streamfit\"" + throughput + ";rd=" + delayNanos / 1_000_000);
    }
    if (linkKbps > 0) {
      // No cache may tell another viewer of this one's link.
      CacheRules.override(response, "private, no-store");
    }
  }
}
