package dev.streamfit.proxy.http;

import dev.streamfit.manifest.ByteRange;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The status and byte range that a request's conditions and Range select (RFC 9110, 13.2.2). */
public record RangeSelection(int status, long offset, long length) {
  private static final Pattern ONE_RANGE = Pattern.compile("(?i)bytes=\\s*(\\d*)-(\\d*)\\s*");

  /** Selects by the validators in {@code response}, and puts the length and range there. */
  public static RangeSelection of(HeaderMap request, HeaderMap response, long size) {
    String tag = HeaderFields.first(response, Headers.ETAG);
    Instant modified = HeaderFields.date(response, Headers.LAST_MODIFIED);
    response.put(Headers.ACCEPT_RANGES, "bytes");
    RangeSelection selection;
    if (request.contains(Headers.IF_MATCH)
        ? !lists(request, Headers.IF_MATCH, tag)
        : isAfter(modified, HeaderFields.date(request, Headers.IF_UNMODIFIED_SINCE))) {
      selection = new RangeSelection(412, 0, 0);
    } else if (isUnchanged(request, tag, modified)) {
      return new RangeSelection(304, 0, 0);
    } else {
      String condition = request.getFirst(Headers.IF_RANGE);
      boolean current =
          condition == null
              || condition.equals(tag)
              || condition.equals(response.getFirst(Headers.LAST_MODIFIED));
      selection = range(current ? HeaderFields.first(request, Headers.RANGE) : "", size);
    }
    if (selection.status == 206) {
      response.put(
          Headers.CONTENT_RANGE,
          "bytes " + new ByteRange(selection.offset, selection.length) + "/" + size);
    } else if (selection.status == 416) {
      response.put(Headers.CONTENT_RANGE, "bytes */" + size);
    }
    response.put(Headers.CONTENT_LENGTH, selection.length);
    return selection;
  }

  private static boolean isUnchanged(HeaderMap request, String tag, @Nullable Instant modified) {
    if (request.contains(Headers.IF_NONE_MATCH)) {
      return lists(request, Headers.IF_NONE_MATCH, tag)
          || lists(request, Headers.IF_NONE_MATCH, "W/" + tag);
    }
    Instant known = HeaderFields.date(request, Headers.IF_MODIFIED_SINCE);
    return modified != null && known != null && !modified.isAfter(known);
  }

  private static boolean lists(HeaderMap request, HttpString name, String tag) {
    return HeaderFields.items(request, name).anyMatch(each -> each.equals("*") || each.equals(tag));
  }

  private static boolean isAfter(@Nullable Instant later, @Nullable Instant earlier) {
    return later != null && earlier != null && later.isAfter(earlier);
  }

  /** Several ranges, or a malformed one, select the whole body, as the standard allows. */
  private static RangeSelection range(String text, long size) {
    Matcher range = ONE_RANGE.matcher(text);
    if (!range.matches() || (range.group(1) + range.group(2)).isEmpty()) {
      return new RangeSelection(200, 0, size);
    }
    boolean suffix = range.group(1).isEmpty();
    long first = suffix ? Math.max(0, size - number(range.group(2))) : number(range.group(1));
    long last = suffix || range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
    if (last < first) {
      return new RangeSelection(200, 0, size);
    }
    return first >= size
        ? new RangeSelection(416, 0, 0)
        : new RangeSelection(206, first, Math.min(last, size - 1) - first + 1);
  }

  private static long number(String digits) {
    return digits.length() > 18 ? Long.MAX_VALUE : Long.parseLong(digits);
  }
}
