package dev.streamfit.proxy.origin;

import dev.streamfit.io.Failures;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ProxyLimits;
import io.undertow.util.Headers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;

/** Reads an origin's response whole, or the range of it that was asked for. */
public final class BodyReader {
  private BodyReader() {}

  /** All of a 200's body. */
  static byte[] readAll(String name, OriginResponse response, int limitBytes) throws IOException {
    checkSize(name, response.length(), limitBytes);
    byte[] bytes = decoded(response).readNBytes(limitBytes + 1);
    checkSize(name, bytes.length, limitBytes);
    return bytes;
  }

  /**
   * A range, whether or not the origin selected it. It is short only where the resource ends: a 206
   * may hold less than was asked for (RFC 9110, 15.3.7), and then {@code fetchRest} gets the rest.
   */
  static byte[] readRange(
      String name,
      OriginResponse first,
      ByteRange range,
      Function<ByteRange, OriginResponse> fetchRest)
      throws IOException {
    checkSize(name, range.length(), ProxyLimits.SEGMENT_BYTES);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(readPart(name, first, range));
    long end = first.totalBytes() < 0 ? range.end() : Math.min(range.end(), first.totalBytes());
    while (first.status() == 206 && range.offset() + bytes.size() < end) {
      ByteRange rest =
          new ByteRange(range.offset() + bytes.size(), end - range.offset() - bytes.size());
      try (OriginResponse next = fetchRest.apply(rest)) {
        if (next.status() == 416 && first.totalBytes() < 0) {
          break;
        }
        bytes.writeBytes(readRemainder(name, first, next, rest));
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] readRemainder(
      String name, OriginResponse first, OriginResponse next, ByteRange range) throws IOException {
    next.requireSameVersion(name, first.headers());
    if (next.status() == 206 && next.totalBytes() != first.totalBytes()) {
      throw changedAtOrigin(name);
    }
    byte[] bytes = readPart(name, next, range);
    if (bytes.length == 0) {
      throw shorterThanDeclared(name);
    }
    return bytes;
  }

  private static byte[] readPart(String name, OriginResponse response, ByteRange range)
      throws IOException {
    InputStream body = decoded(response);
    if (response.status() == 200) {
      body.skipNBytes(range.offset());
      return body.readNBytes((int) range.length());
    }
    ByteRange sent = response.requireRangeAt(range.offset(), name + ": ");
    // Reading past the last byte finds the body's end, which frees the connection for the next.
    byte[] bytes = body.readNBytes((int) range.length() + 1);
    int length = (int) Math.min(bytes.length, Math.min(range.length(), sent.length()));
    return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
  }

  private static InputStream decoded(OriginResponse response) throws IOException {
    return response.header(Headers.CONTENT_ENCODING).equalsIgnoreCase("gzip")
        ? new GZIPInputStream(response.body())
        : response.body();
  }

  static HttpFailure changedAtOrigin(String name) {
    return new HttpFailure(502, name + ": changed at the origin while it was read");
  }

  public static HttpFailure shorterThanDeclared(String name) {
    return new HttpFailure(502, name + ": is shorter at the origin than was stated");
  }

  private static void checkSize(String name, long bytes, int limitBytes) {
    if (bytes > limitBytes) {
      throw Failures.unsupported(name, "is over the limit of " + limitBytes / 1_000_000 + " MB");
    }
  }
}
