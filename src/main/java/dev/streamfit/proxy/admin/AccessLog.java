package dev.streamfit.proxy.admin;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.ThreadPools;
import io.undertow.server.HttpServerExchange;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import org.slf4j.LoggerFactory;

/** One line for each request. A log that cannot keep up loses lines, and holds up no viewer. */
public final class AccessLog implements AutoCloseable {
  public static final String OFF = "off";
  private static final String STANDARD_ERROR = "stderr";
  private static final int BACKLOG_LINES = 10_000;
  private static final long FLUSH_INTERVAL_MS = 100;

  private final BlockingQueue<String> backlog = new ArrayBlockingQueue<>(BACKLOG_LINES);
  private final ExecutorService writer;
  private final String destination;
  private final PrintWriter standardError;

  public AccessLog(String destination, PrintWriter standardError) {
    this.destination = destination;
    this.standardError = standardError;
    writer = ThreadPools.every(FLUSH_INTERVAL_MS, "access-log", this::drain);
  }

  /** The destination, if it can be written. */
  public static String requireWritable(String destination) {
    if (destination.equals(STANDARD_ERROR) || destination.equals("-")) {
      return STANDARD_ERROR;
    }
    Path file = Path.of(destination).toAbsolutePath();
    Path existing = Files.exists(file) ? file : Objects.requireNonNullElse(file.getParent(), file);
    if (Files.isDirectory(file) || !Files.isWritable(existing)) {
      throw new IllegalArgumentException("cannot write '" + destination + "'");
    }
    return file.toString();
  }

  /** Logs a finished exchange as JSON. The query may be secret, so only its rate appears. */
  public void record(HttpServerExchange exchange, long elapsedNanos) {
    if (destination.equals(OFF)) {
      return;
    }
    InetSocketAddress client = exchange.getSourceAddress();
    Deque<String> kbps = exchange.getQueryParameters().get(Request.KBPS);
    ObjectNode line = Json.object().put("v", 1).put("time", Instant.now().toString());
    line.put("client", client == null ? null : client.getHostString())
        .put("method", exchange.getRequestMethod().toString());
    line.put("path", Urls.escape(exchange.getRequestPath()))
        .put("kbps", kbps == null ? null : Urls.escape(String.valueOf(kbps.peek())));
    line.put("status", exchange.getStatusCode())
        .put("bytes", exchange.getResponseBytesSent())
        .put("ms", Json.round(elapsedNanos / 1e6, 1));
    line.put("cache", exchange.getResponseHeaders().getFirst(CacheStatus.HEADER))
        .put("adaptation", exchange.getResponseHeaders().getFirst(AdaptationHeader.HEADER));
    backlog.offer(Json.compact(line));
  }

  private void drain() {
    List<String> lines = new ArrayList<>();
    if (backlog.drainTo(lines) == 0) {
      return;
    }
    if (destination.equals(STANDARD_ERROR)) {
      standardError.println(String.join("\n", lines));
      standardError.flush();
      return;
    }
    try {
      // Opened anew each time, so that the file can be rotated by renaming it.
      Files.write(
          Path.of(destination), lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      LoggerFactory.getLogger(AccessLog.class)
          .warn("cannot write the access log: {}", e.toString());
    }
  }

  @Override
  public void close() {
    writer.execute(this::drain);
    ThreadPools.stop(writer);
  }
}
