package dev.streamfit.proxy.serve;

import dev.streamfit.proxy.http.Request;
import java.util.regex.Pattern;

/** What serves a GET or a HEAD, as far as its URL tells. */
enum Route {
  /** A URL from one of our manifests, which says what to make. */
  GENERATED,
  /** A manifest's name inside a plain file's path. */
  FILE_MANIFEST,
  /** The same names inside what may as well be a folder, such as {@code v1.2} or {@code a.ts}. */
  MANIFEST_OR_FILE,
  MANIFEST,
  /** Anything else with a rate: its content decides. */
  AT_RATE,
  PASS_THROUGH;

  private static final Pattern INSIDE_FILE =
      Pattern.compile("(?i).+\\.(mp4|m4v|mov|mkv|webm|flv|avi)/(master\\.m3u8|manifest\\.mpd)");

  private static final Pattern INSIDE_ANY =
      Pattern.compile("(?i).*[^/]/(master\\.m3u8|manifest\\.mpd)");

  static Route of(Request request) {
    if (request.has(Request.KIND)) {
      return GENERATED;
    }
    if (request.extension().equals("m3u8") || request.extension().equals("mpd")) {
      if (INSIDE_FILE.matcher(request.path()).matches()) {
        return FILE_MANIFEST;
      }
      return INSIDE_ANY.matcher(request.path()).matches() ? MANIFEST_OR_FILE : MANIFEST;
    }
    return request.has(Request.KBPS) ? AT_RATE : PASS_THROUGH;
  }
}
