package dev.streamfit.proxy.http;

import io.undertow.connector.PooledByteBuffer;
import io.undertow.server.Connectors;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.protocol.http.HttpServerConnection;
import io.undertow.server.protocol.http2.Http2ServerConnection;
import java.io.IOException;
import java.util.concurrent.RejectedExecutionException;

/** Detects that a viewer has gone, which Undertow misses: it does not read during a request. */
final class DisconnectWatcher {
  private final HttpServerExchange exchange;
  private volatile boolean gone;
  private volatile boolean watching = true;

  DisconnectWatcher(HttpServerExchange exchange) {
    this.exchange = exchange;
  }

  /** Whether the viewer has gone or has been answered. Schedules a poll for the next call. */
  boolean isDisconnected() {
    if (exchange.getConnection() instanceof HttpServerConnection connection
        && !gone
        && watching
        && exchange.isRequestComplete()) {
      try {
        connection.getIoThread().execute(() -> pollSocket(connection));
      } catch (RejectedExecutionException serverStopped) {
        gone = true;
      }
    }
    return gone
        || !exchange.getConnection().isOpen()
        || exchange.isResponseComplete()
        || streamIsReset();
  }

  /** Avoids {@code getResponseChannel}, which would send the headers. */
  private boolean streamIsReset() {
    return exchange.getConnection() instanceof Http2ServerConnection
        && !Connectors.getConduitSinkChannel(exchange).isOpen();
  }

  /** Leaves the socket to Undertow, which is about to read the next request from it. */
  synchronized void stopWatching() {
    watching = false;
  }

  private synchronized void pollSocket(HttpServerConnection connection) {
    if (!watching || exchange.isResponseComplete() || connection.getExtraBytes() != null) {
      return;
    }
    PooledByteBuffer buffer = connection.getByteBufferPool().allocate();
    try {
      int count = connection.getOriginalSourceConduit().read(buffer.getBuffer());
      gone = count < 0;
      if (count > 0) {
        // The start of a pipelined request, behind which no end can be seen.
        watching = false;
        buffer.getBuffer().flip();
        connection.ungetRequestBytes(buffer);
        return;
      }
    } catch (IOException e) {
      gone = true;
    }
    buffer.close();
  }
}
