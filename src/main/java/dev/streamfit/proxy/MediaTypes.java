package dev.streamfit.proxy;

import java.util.Locale;

/** The content types that the proxy writes and looks for. */
final class MediaTypes {
  static final String HLS = "application/vnd.apple.mpegurl";
  static final String DASH = "application/dash+xml";
  static final String TS = "video/mp2t";
  static final String MP4 = "video/mp4";

  private MediaTypes() {}

  static boolean isManifest(String contentType) {
    String type = contentType.toLowerCase(Locale.ROOT);
    return type.contains("mpegurl") || type.startsWith(DASH);
  }

  /** Whether it is a type of coded video, sound or pictures, and so not of text. */
  static boolean isMedia(String contentType) {
    return contentType.matches("(?i)(video|audio|image)/(?!.*(mpegurl|xml|scpls|asf)).*");
  }
}
