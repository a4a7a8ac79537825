package dev.streamfit.proxy.http;

import dev.streamfit.io.StreamfitException;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.io.IOException;
import java.io.InterruptedIOException;
import org.jspecify.annotations.Nullable;

/** A failed request: its status, and one line of text for the viewer. */
public final class HttpFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** nginx's status for a request that the client closed. It appears only in logs and metrics. */
  private static final int CLIENT_LEFT = 499;

  private final int status;
  private final transient HeaderMap headers = new HeaderMap();

  public HttpFailure(int status, String message) {
    this(status, message, null);
  }

  HttpFailure(int status, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.status = status;
  }

  public static HttpFailure busy() {
    HttpFailure failure = new HttpFailure(503, "too much is being transcoded; try again shortly");
    failure.headers.put(Headers.RETRY_AFTER, 2);
    return failure;
  }

  public static HttpFailure clientLeft(@Nullable Throwable cause) {
    return new HttpFailure(CLIENT_LEFT, "the viewer left", cause);
  }

  /** A wait was interrupted, which happens only when the proxy stops. */
  public static HttpFailure interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return clientLeft(cause);
  }

  /** The origin is unreachable or broke off. The cause names hosts, so it is only logged. */
  public static HttpFailure originFailed(IOException cause) {
    return cause instanceof InterruptedIOException
        ? new HttpFailure(504, "the origin did not answer in time", cause)
        : new HttpFailure(502, "the origin cannot be reached, or broke off its answer", cause);
  }

  /** The one place where failures get their status. */
  public static HttpFailure of(Throwable failure) {
    if (failure instanceof HttpFailure known) {
      return known;
    }
    if (failure instanceof CannotAdapt pass) {
      return new HttpFailure(502, "cannot adapt this: " + pass.reason().explanation());
    }
    if (failure instanceof OutOfMemoryError) {
      return busy();
    }
    if (!(failure instanceof StreamfitException known)) {
      return new HttpFailure(500, "internal error", failure);
    }
    return switch (known.kind()) {
      case USAGE, UNREACHABLE_TARGET -> new HttpFailure(400, known.getMessage());
      case NOT_FOUND -> new HttpFailure(404, known.getMessage());
      case READ, BAD_INPUT, UNSUPPORTED -> new HttpFailure(502, known.getMessage());
      case WRITE, CANCELLED -> clientLeft(known);
      case INTERNAL -> new HttpFailure(500, "the transcoder failed", known);
    };
  }

  public int status() {
    return status;
  }

  public boolean isClientGone() {
    return status == CLIENT_LEFT;
  }

  /** Headers that belong to the response. */
  public HeaderMap headers() {
    return headers;
  }
}
