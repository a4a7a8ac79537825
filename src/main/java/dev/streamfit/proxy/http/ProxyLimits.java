package dev.streamfit.proxy.http;

/** Bounds on what one request may take. They are chosen to lie well above real streams. */
public final class ProxyLimits {
  public static final int MANIFEST_BYTES = 16_000_000;
  public static final int SEGMENT_BYTES = 128_000_000;
  public static final int HEADER_LINE_BYTES = 64_000;
  public static final int HEADER_LINES = 200;
  static final int POST_BYTES = 1_000_000;

  /** Files of origins without Range are downloaded, and together may take this much disk. */
  public static final long SPOOL_BYTES = 20_000_000_000L;

  private ProxyLimits() {}
}
