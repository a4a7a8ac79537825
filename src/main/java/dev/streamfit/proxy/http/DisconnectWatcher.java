package dev.streamfit.proxy.http;

import io.undertow.connector.PooledByteBuffer;
import io.undertow.server.Connectors;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.protocol.http.HttpServerConnection;
import io.undertow.server.protocol.http2.Http2ServerConnection;
import java.io.IOException;
import java.util.concurrent.RejectedExecutionException;

/** Sees a viewer leave. Undertow does not read during a request, and so would not notice. */
final class DisconnectWatcher {
  private final HttpServerExchange exchange;
  private volatile boolean gone;
  private volatile boolean watching = true;

  DisconnectWatcher(HttpServerExchange exchange) {
    this.exchange = exchange;
  }

  /** Whether the viewer has left or has been answered. Each call has a look taken for the next. */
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

  /** Unlike the exchange's own way to its stream, this one does not send the headers. */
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
