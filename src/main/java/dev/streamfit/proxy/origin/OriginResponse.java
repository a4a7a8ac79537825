package dev.streamfit.proxy.origin;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.Closeable;
import java.io.InputStream;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.xnio.IoUtils;

/** An origin's response. Closing it before the body's end drops the rest unread. */
public record OriginResponse(int status, HeaderMap headers, InputStream body, Closeable release)
    implements AutoCloseable {
  private static final Pattern CONTENT_RANGE =
      Pattern.compile("(?i)bytes (\\d{1,18})-(\\d{1,18})/(?:(\\d{1,18})|\\*)");

  private static final Set<HttpString> KEPT_IN_FAILURES =
      Set.of(Headers.WWW_AUTHENTICATE, Headers.RETRY_AFTER);

  static OriginResponse empty(int status, HeaderMap headers) {
    return new OriginResponse(status, headers, InputStream.nullInputStream(), () -> {});
  }

  /** Empty if it is missing. */
  public String header(HttpString name) {
    return HeaderFields.first(headers, name);
  }

  /** The declared length of the body, or −1. */
  long length() {
    String length = header(Headers.CONTENT_LENGTH);
    return length.matches("\\d{1,18}") ? Long.parseLong(length) : -1;
  }

  /** The part that a 206 says it holds. */
  Optional<ByteRange> range() {
    Matcher part = CONTENT_RANGE.matcher(header(Headers.CONTENT_RANGE));
    return part.matches() && Long.parseLong(part.group(1)) <= Long.parseLong(part.group(2))
        ? Optional.of(ByteRange.parse(part.group(1) + "-" + part.group(2)))
        : Optional.empty();
  }

  /** Fails unless this is a 206 that starts at the offset. The message starts with the prefix. */
  ByteRange requireRangeAt(long offset, String prefix) {
    String message = prefix + "the origin sent another range than was asked for";
    return range()
        .filter(sent -> status == 206 && sent.offset() == offset)
        .orElseThrow(() -> new HttpFailure(502, message));
  }

  /** The declared length of the whole resource, or −1. */
  long totalBytes() {
    if (status != 206) {
      return length();
    }
    Matcher part = CONTENT_RANGE.matcher(header(Headers.CONTENT_RANGE));
    return part.matches() && part.group(3) != null ? Long.parseLong(part.group(3)) : -1;
  }

  /** Closes this and fails, unless it is a success whose validator matches an earlier one's. */
  OriginResponse requireSameVersion(String name, HeaderMap earlier) {
    HttpString validator = earlier.contains(Headers.ETAG) ? Headers.ETAG : Headers.LAST_MODIFIED;
    boolean success = status == 200 || status == 206;
    if (success
        && (header(validator).isEmpty() || header(validator).equals(earlier.getFirst(validator)))) {
      return this;
    }
    close();
    throw success ? BodyReader.changedAtOrigin(name) : toFailure(name);
  }

  OriginResponse withBody(InputStream other) {
    return new OriginResponse(status, headers, other, release);
  }

  boolean isRedirect() {
    return status / 100 == 3 && status != 304 && headers.contains(Headers.LOCATION);
  }

  /** The failure for an unexpected status. One that is about the viewer is passed on. */
  HttpFailure toFailure(String name) {
    boolean viewersFault = status / 100 == 4 && status != 416 && status != 412;
    String why = status == 404 ? ": not found" : ": the origin answered " + status;
    HttpFailure failure = new HttpFailure(viewersFault ? status : 502, name + why);
    HeaderFields.copy(headers, failure.headers(), KEPT_IN_FAILURES::contains);
    return failure;
  }

  @Override
  public void close() {
    IoUtils.safeClose(release);
  }
}
