package dev.streamfit.proxy.http;

import java.util.Locale;

/** The content types that the proxy writes and looks for. */
public final class MediaTypes {
  public static final String HLS = "application/vnd.apple.mpegurl";
  public static final String DASH = "application/dash+xml";
  public static final String TS = "video/mp2t";
  public static final String MP4 = "video/mp4";

  private MediaTypes() {}

  public static boolean isManifest(String contentType) {
    String type = contentType.toLowerCase(Locale.ROOT);
    return type.contains("mpegurl") || type.startsWith(DASH);
  }

  /** Whether it is a type of coded video, audio or pictures, and so not of text. */
  public static boolean isMedia(String contentType) {
    return contentType.matches("(?i)(video|audio|image)/(?!.*(mpegurl|xml|scpls|asf)).*");
  }
}
