package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import io.undertow.util.Headers;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.input.BoundedInputStream;

/**
 * Masks an origin's secrets in its responses, so that no later code can pass one on.
 *
 * @param origin requests one URL with the given headers
 */
record SecretFilter(Secrets secrets, Function<HeaderMap, OriginResponse> origin) {
  private static final int SNIFFED_BYTES = 512;

  /** Sends the request, whose headers it changes, and masks the response. */
  OriginResponse send(HeaderMap request) throws IOException {
    // A compressed body could not be searched, and one in several parts could split a secret.
    request.put(Headers.ACCEPT_ENCODING, "identity");
    if (HeaderFields.joined(request, Headers.RANGE).contains(",")) {
      request.remove(Headers.RANGE);
    }
    if (request.contains(Headers.COOKIE)) {
      request.put(Headers.COOKIE, secrets.restore(request.getFirst(Headers.COOKIE)));
    }
    OriginResponse response = origin.apply(request);
    if (response.status() == 206 && isCompressed(response.headers())) {
      // A part of a compressed body cannot be searched.
      response.close();
      request.remove(Headers.RANGE);
      response = origin.apply(request);
    }
    try {
      return masked(request, response);
    } catch (IOException | RuntimeException e) {
      response.close();
      throw e;
    }
  }

  private OriginResponse masked(HeaderMap request, OriginResponse response) throws IOException {
    HeaderMap headers = new HeaderMap();
    for (HeaderValues values : response.headers()) {
      values.forEach(value -> headers.add(values.getHeaderName(), secrets.mask(value)));
    }
    InputStream body = decoded(response.body(), headers);
    if (response.status() / 100 == 2
        && MediaTypes.isMedia(response.header(Headers.CONTENT_TYPE))
        && !startsAsText(body)) {
      // Masking holds back a chunk's last bytes now and then, which low-latency media cannot spare.
      return new OriginResponse(response.status(), headers, body, response.release());
    }
    Optional<ByteRange> range = response.status() == 206 ? response.range() : Optional.empty();
    if (range.isPresent() && startsAsText(body)) {
      response.close();
      return maskedRange(request, headers, range.get());
    }
    return new OriginResponse(
        response.status(), headers, new MaskedStream(body, secrets), response.release());
  }

  /** Object stores also put words such as {@code UTF-8} in this header, which browsers ignore. */
  private static boolean isCompressed(HeaderMap headers) {
    return String.valueOf(headers.get(Headers.CONTENT_ENCODING))
        .matches("(?i).*\\b(gzip|deflate|br|zstd|compress)\\b.*");
  }

  /** Undoes a compression that the origin applied unasked. */
  private static InputStream decoded(InputStream body, HeaderMap headers) throws IOException {
    InputStream buffered = new BufferedInputStream(body);
    String coding = Objects.toString(headers.getFirst(Headers.CONTENT_ENCODING), "identity");
    if (!isCompressed(headers)) {
      return buffered;
    }
    headers.remove(Headers.CONTENT_ENCODING);
    headers.remove(Headers.CONTENT_LENGTH);
    if (peek(buffered).isEmpty()) {
      return buffered;
    }
    return new BufferedInputStream(
        switch (coding.toLowerCase(Locale.ROOT)) {
          case "gzip", "x-gzip" -> new GZIPInputStream(buffered);
          case "deflate" -> new InflaterInputStream(buffered);
          default ->
              throw new HttpFailure(
                  502, "the origin compressed its answer unasked, and not with gzip or deflate");
        });
  }

  private static boolean startsAsText(InputStream body) throws IOException {
    String start = peek(body);
    return !start.isEmpty() && Secrets.isText(start);
  }

  /** As much of the start as has arrived. */
  private static String peek(InputStream body) throws IOException {
    body.mark(SNIFFED_BYTES);
    byte[] start = new byte[SNIFFED_BYTES];
    int count = body.read(start);
    body.reset();
    return new String(start, 0, Math.max(0, count), ISO_8859_1);
  }

  /** A range may hold only a part of a secret, so it is cut from a wider one that was masked. */
  private OriginResponse maskedRange(HeaderMap request, HeaderMap headers, ByteRange range)
      throws IOException {
    int marginBytes = secrets.longestChars() + Secrets.CONTEXT_CHARS;
    long first = Math.max(0, range.offset() - marginBytes);
    OriginResponse wider =
        origin.apply(
            request.put(Headers.RANGE, "bytes=" + first + "-" + (range.end() + marginBytes)));
    try {
      wider.requireRangeAt(first, "");
      InputStream body = new MaskedStream(wider.body(), secrets);
      body.skipNBytes(range.offset() - first);
      InputStream part =
          BoundedInputStream.builder().setInputStream(body).setMaxCount(range.length()).get();
      return new OriginResponse(206, headers, part, wider.release());
    } catch (IOException | RuntimeException e) {
      wider.close();
      throw e;
    }
  }
}
