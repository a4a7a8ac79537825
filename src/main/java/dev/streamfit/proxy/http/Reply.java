package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.picture.BitRate;
import io.undertow.server.Connectors;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.ServerConnection;
import io.undertow.server.handlers.encoding.AllowedContentEncodings;
import io.undertow.server.handlers.encoding.ContentEncodingRepository;
import io.undertow.server.handlers.encoding.GzipEncodingProvider;
import io.undertow.server.protocol.http.HttpServerConnection;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.Methods;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.xnio.IoUtils;
import org.xnio.Options;
import org.xnio.channels.StreamSinkChannel;

/** Writes the response to one request. Writes block, for no longer than the client timeout. */
public final class Reply {
  private static final int SLICE_BYTES = 131_072;
  private static final ContentEncodingRepository ENCODINGS =
      new ContentEncodingRepository().addEncodingHandler("gzip", new GzipEncodingProvider(), 1);

  private final HttpServerExchange exchange;
  private final long timeoutNanos;
  private @Nullable StreamSinkChannel channel;
  private long wholeBodyBytes;

  private long sendStartNanos;

  private boolean lengthOpen;
  private volatile long throughputKbps;
  private final DisconnectWatcher disconnects;

  /** One non-blocking write, given the bytes done so far. Returns the number written. */
  private interface WriteStep {
    long write(StreamSinkChannel sink, long doneBytes) throws IOException;
  }

  public Reply(HttpServerExchange exchange, Duration timeout) {
    this.exchange = exchange;
    timeoutNanos = timeout.toNanos();
    disconnects = new DisconnectWatcher(exchange);
  }

  public HeaderMap headers() {
    return exchange.getResponseHeaders();
  }

  public void status(int status) {
    exchange.setStatusCode(status);
  }

  /** Edits the headers just before they are sent. */
  public void beforeSending(Consumer<HeaderMap> edit) {
    exchange.addResponseCommitListener(done -> edit.accept(done.getResponseHeaders()));
  }

  public boolean asksForRange() {
    return exchange.getRequestHeaders().contains(Headers.RANGE);
  }

  /** Whether the request asks for a part that does not start at the first byte. */
  public boolean resumesDownload() {
    return asksForRange()
        && !exchange.getRequestHeaders().getFirst(Headers.RANGE).matches("(?i)bytes=\\s*0-.*");
  }

  public void ignoreRange() {
    exchange.getRequestHeaders().remove(Headers.RANGE);
  }

  /** A temporary redirect, which no cache may store. */
  public void redirect(String location) {
    CacheRules.override(headers().put(Headers.LOCATION, location), "no-store");
    status(302);
    finish();
  }

  /** The body's size if it was known beforehand and was to be sent in full; otherwise 0. */
  public double wholeBodyKilobits() {
    return BitRate.KILOBITS_PER_BYTE * wholeBodyBytes;
  }

  /** When a body of known size was ready to be sent, by {@link System#nanoTime}. */
  public long sendStartNanos() {
    return sendStartNanos;
  }

  /** Has the response tell the player its throughput. */
  public void reportThroughput(long kbps) {
    throughputKbps = kbps;
  }

  /** Has the response carry CMSD, and drop a {@code no-transform} that is no longer true. */
  public void annotate(long startNanos) {
    beforeSending(
        headers -> {
          Cmsd.report(headers, System.nanoTime() - startNanos, throughputKbps);
          if (AdaptationHeader.isTransformed(headers)) {
            CacheRules.markTransformed(headers);
          }
        });
  }

  public boolean hasStarted() {
    return channel != null;
  }

  /** The request's body, which must be small and must not stall. */
  public byte[] requestBody() {
    org.xnio.channels.StreamSourceChannel source = exchange.getRequestChannel();
    ByteBuffer body = ByteBuffer.allocate(ProxyLimits.POST_BYTES + 1);
    long deadline = System.nanoTime() + timeoutNanos;
    try {
      for (int count = source.read(body); count >= 0; count = source.read(body)) {
        if (!body.hasRemaining()) {
          throw new HttpFailure(413, "a request's body may have 1 MB at most");
        }
        if (count == 0) {
          source.awaitReadable(nanosUntil(deadline), TimeUnit.NANOSECONDS);
        }
      }
    } catch (IOException e) {
      throw HttpFailure.clientLeft(e);
    }
    return Arrays.copyOf(body.array(), body.position());
  }

  private static long nanosUntil(long deadline) throws InterruptedIOException {
    long leftNanos = deadline - System.nanoTime();
    if (leftNanos <= 0) {
      throw new InterruptedIOException("the viewer stalled");
    }
    // A wait of under a millisecond would be rounded to one without end.
    return Math.max(TimeUnit.MILLISECONDS.toNanos(1), leftNanos);
  }

  public HttpString method() {
    return exchange.getRequestMethod();
  }

  public boolean isHead() {
    return method().equals(Methods.HEAD);
  }

  /** Sends a whole body, or as much of it as the request's conditions and range select. */
  public void send(String contentType, byte[] body) {
    RangeSelection selection = select(contentType, Digests.of(body), body.length);
    write(body, (int) selection.offset(), (int) selection.length());
    finish();
  }

  /** As {@link #send(String, byte[])}, compressed if the viewer accepts that. */
  public void sendText(String contentType, byte[] body) {
    String vary = HeaderFields.joined(headers(), Headers.VARY);
    if (!vary.toLowerCase(Locale.ROOT).contains("accept-encoding")) {
      HeaderFields.append(headers(), Headers.VARY, Headers.ACCEPT_ENCODING_STRING);
    }
    AllowedContentEncodings accepted =
        asksForRange() ? null : ENCODINGS.getContentEncodings(exchange);
    if (accepted == null || accepted.isNoEncodingsAllowed() || accepted.isIdentity()) {
      send(contentType, body);
      return;
    }
    RangeSelection selection = select(contentType, Digests.of(body) + "-gzip", body.length);
    if (selection.status() == 200 && isHead()) {
      leaveLengthOpen();
      headers().put(Headers.CONTENT_ENCODING, accepted.getCurrentContentEncoding());
    } else if (selection.status() == 200) {
      exchange.addResponseWrapper(accepted);
      write(body, 0, body.length);
    }
    finish();
  }

  /** For a body whose length is not known yet. */
  public void leaveLengthOpen() {
    headers().remove(Headers.CONTENT_LENGTH);
    lengthOpen = true;
  }

  /** As {@link #send(String, byte[])}, from a part of a file. */
  public void send(String contentType, String digest, FileChannel file, long offset, long length) {
    RangeSelection selection = select(contentType, digest, length);
    if (!isHead() && selection.length() > 0) {
      // While it still holds the headers, Undertow ignores the position that it is given.
      channel = exchange.getResponseChannel();
      flush();
      long start = offset + selection.offset();
      long total = selection.length();
      pump(total, (sink, done) -> sink.transferFrom(file, start + done, total - done));
    }
    finish();
  }

  private RangeSelection select(String contentType, String digest, long length) {
    headers().put(Headers.CONTENT_TYPE, contentType).put(Headers.ETAG, '"' + digest + '"');
    RangeSelection selection = RangeSelection.of(exchange.getRequestHeaders(), headers(), length);
    status(selection.status());
    wholeBodyBytes = isHead() || selection.length() < length ? 0 : length;
    sendStartNanos = System.nanoTime();
    return selection;
  }

  /** Sends more of the body. The headers go with the first bytes. */
  public void write(byte[] bytes, int offset, int length) {
    if (!isHead()) {
      pump(
          length,
          (sink, done) -> {
            int slice = (int) Math.min(SLICE_BYTES, length - done);
            return sink.write(ByteBuffer.wrap(bytes, offset + (int) done, slice));
          });
    }
  }

  /** Waits until what was written is on its way. */
  public void flush() {
    if (channel != null) {
      pump(1, (sink, done) -> sink.flush() ? 1 : 0);
    }
  }

  public void finish() {
    disconnects.stopWatching();
    if (channel == null && lengthOpen) {
      // Undertow gives a response that has not begun a length of 0, even for HEAD.
      channel = exchange.getResponseChannel();
    }
    if (channel != null) {
      pump(
          1,
          (sink, done) -> {
            sink.shutdownWrites();
            return 1;
          });
      flush();
    }
    exchange.endExchange();
  }

  private void pump(long totalBytes, WriteStep step) {
    long deadline = System.nanoTime() + timeoutNanos;
    try {
      for (long done = 0; done < totalBytes; ) {
        if (channel == null) {
          channel = exchange.getResponseChannel();
        }
        long count;
        // A write may complete the exchange, after which the socket is Undertow's to read.
        synchronized (disconnects) {
          count = step.write(channel, done);
        }
        done += count;
        if (count > 0) {
          deadline = System.nanoTime() + timeoutNanos;
        } else {
          channel.awaitWritable(nanosUntil(deadline), TimeUnit.NANOSECONDS);
        }
      }
    } catch (IOException e) {
      throw HttpFailure.clientLeft(e);
    }
  }

  /** Sends an error, or resets a response that has started so that it does not look complete. */
  public void fail(HttpFailure failure) {
    disconnects.stopWatching();
    if (channel != null || failure.isClientGone()) {
      if (!exchange.isResponseStarted()) {
        status(failure.status());
      }
      reset();
      return;
    }
    byte[] line =
        (String.valueOf(failure.getMessage()).replaceAll("\\p{Cc}", "?") + "\n").getBytes(UTF_8);
    headers().clear();
    HeaderFields.copyEndToEnd(failure.headers(), headers());
    headers().put(Headers.CONTENT_TYPE, "text/plain; charset=utf-8");
    headers().put(Headers.CONTENT_LENGTH, line.length);
    headers().put(Headers.CACHE_CONTROL, "no-store").put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff");
    status(failure.status());
    // Without blocking, since this also runs on I/O threads.
    exchange.getResponseSender().send(ByteBuffer.wrap(line));
  }

  private void reset() {
    ServerConnection connection = exchange.getConnection();
    try {
      if (connection instanceof HttpServerConnection && connection.isOpen()) {
        connection.setOption(Options.CLOSE_ABORT, true);
      }
    } catch (IOException e) {
      // It is closed already.
    }
    try {
      connection.close();
    } catch (IOException | RuntimeException e) {
      // Undertow fails so for a request that came as an upgrade to HTTP/2. This resets that too.
      IoUtils.safeClose(channel == null ? exchange.getResponseChannel() : channel);
    }
    if (!(connection instanceof HttpServerConnection)) {
      // A reset stream ends no exchange, so it would go unlogged and hold up a graceful stop.
      Connectors.terminateRequest(exchange);
      Connectors.terminateResponse(exchange);
    }
  }

  /** Whether the viewer is known to have left. It does not block, and any thread may ask. */
  public boolean isAbandoned() {
    return disconnects.isDisconnected();
  }
}
