package dev.streamfit.proxy;

/** What the proxy refuses to adapt. Each is above what people serve. */
final class Limits {
  static final int MANIFEST_BYTES = 16_000_000;
  static final int SEGMENT_BYTES = 128_000_000;
  static final int HEADER_LINE_BYTES = 64_000;
  static final int HEADER_LINES = 200;
  static final int POST_BYTES = 1_000_000;

  /** Files of origins without Range are downloaded, and together may take this much disk. */
  static final long SPOOL_BYTES = 20_000_000_000L;

  private Limits() {}
}
