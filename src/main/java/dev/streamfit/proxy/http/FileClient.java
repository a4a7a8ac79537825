package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the headers of a request for a whole file tell of who asks, and of what they can use while
 * the file's length is not known.
 *
 * @param range empty if there is none
 */
public record FileClient(String range, String userAgent, boolean chromiumPlayer) {
  /** The first Chromium that plays HLS by itself on a desktop. On Android, all do. */
  private static final int FIRST_CHROMIUM_WITH_HLS = 142;

  private static final Pattern CHROMIUM = Pattern.compile("Chrome/(\\d{1,5})");
  private static final String SAFARI_PROBE = "bytes=0-1";
  private static final Pattern FROM_START = Pattern.compile("(?i)(bytes=\\s*0+-\\s*)?");
  private static final Pattern WITHOUT_HLS = Pattern.compile("(?i)wget|aria2|axel|rclone|Firefox/");

  public static FileClient of(HeaderMap headers) {
    String userAgent = HeaderFields.first(headers, Headers.USER_AGENT);
    String destination = headers.getFirst("Sec-Fetch-Dest");
    boolean mediaElement =
        destination == null ? asksLikeMediaElement(headers) : destination.equals("video");
    return new FileClient(
        HeaderFields.first(headers, Headers.RANGE),
        userAgent,
        mediaElement && CHROMIUM.matcher(userAgent).find());
  }

  /**
   * Only secure origins are told the destination. A download tool may borrow a browser's name, but
   * seldom all its headers.
   */
  private static boolean asksLikeMediaElement(HeaderMap headers) {
    return headers.contains(Headers.RANGE)
        && headers.contains(Headers.ACCEPT_LANGUAGE)
        && HeaderFields.first(headers, Headers.ACCEPT).equals("*/*")
        && HeaderFields.first(headers, Headers.ACCEPT_ENCODING).startsWith("identity");
  }

  /**
   * Whether it is a player that would follow a redirect to HLS: Chromium at its start, or one that
   * probes as Safari does. A playlist would spoil a download that is resumed or comes in parts.
   */
  public boolean takesHls() {
    Matcher version = CHROMIUM.matcher(userAgent);
    if (chromiumPlayer && version.find()) {
      return FROM_START.matcher(range).matches()
          && (userAgent.contains("Android")
              || Integer.parseInt(version.group(1)) >= FIRST_CHROMIUM_WITH_HLS);
    }
    return range.equals(SAFARI_PROBE) && !WITHOUT_HLS.matcher(userAgent).find();
  }

  /** Whether it plays with FFmpeg's demuxer. */
  public boolean demuxesWithFfmpeg() {
    return chromiumPlayer || userAgent.startsWith("Lavf/") || userAgent.contains("mpv");
  }
}
