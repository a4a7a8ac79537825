package dev.streamfit.proxy.http;

import io.undertow.util.HttpString;
import java.util.Map;

/** The values of the {@code Cache-Status} header (RFC 9211). */
public final class CacheStatus {
  public static final HttpString HEADER = new HttpString("Cache-Status");
  public static final String BYPASS = "streamfit; fwd=bypass";
  public static final String MISS = "streamfit; fwd=miss";
  public static final String COLLAPSED = MISS + "; collapsed";

  private CacheStatus() {}

  /** {@code hit}, {@code miss} or {@code collapsed}; empty if the cache was not asked. */
  public static String outcome(String header) {
    if (header.startsWith("streamfit; hit")) {
      return "hit";
    }
    return Map.of(MISS, "miss", COLLAPSED, "collapsed").getOrDefault(header, "");
  }

  public static String hit(boolean revalidated) {
    return revalidated ? "streamfit; hit; detail=revalidated" : "streamfit; hit";
  }
}
