package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** An origin whose answers never end, and which sees at once when a connection is closed. */
public final class EndlessOrigin implements AutoCloseable {
  /** Requests that the proxy cannot finish, one for each way in which it reads from an origin. */
  public static final List<String> REQUESTS =
      List.of(
          "/endless.ts",
          "/endless.ts?kbps=200",
          "/endless.ts?kbps=auto",
          "/endless.mp4?kbps=200",
          "/endless.mp4/master.m3u8",
          "/silent.ts",
          "/silent.ts?kbps=200",
          "/silent.m3u8",
          "/silent.mp4/manifest.mpd",
          "/stalled.ts",
          "/stalled.ts?kbps=200",
          "/stalled.mp4?kbps=200",
          "/stalled.mp4/master.m3u8",
          "/of-stalled.m3u8?kbps=200",
          "/of-endless.m3u8?kbps=auto",
          "/master-of-silent.m3u8");

  private static final int SLICE_BYTES = 188 * 100;
  private static final int PAUSE_MS = 20;

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<Socket, List<String>> held = new ConcurrentHashMap<>();
  private final byte[] stream;
  private final byte[] film = Fixtures.bytes(Fixtures.base());

  public EndlessOrigin() throws IOException {
    stream = Fixtures.bytes(Fixtures.ts().replace(".m3u8", "0.ts"));
    threads.submit(
        () -> {
          while (true) {
            Socket socket = listener.accept();
            threads.submit(() -> serve(socket));
          }
        });
  }

  private Void serve(Socket socket) throws IOException {
    try (socket) {
      BufferedReader request =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      List<String> head = request.lines().takeWhile(line -> !line.isEmpty()).toList();
      String path = head.get(0).split("[ ?]")[1];
      OutputStream out = socket.getOutputStream();
      if (path.contains("of-") || path.matches(".*mp4/.*")) {
        out.write(finite(path).getBytes(ISO_8859_1));
        return null;
      }
      byte[] body = path.equals("/stalled.mp4") ? film : stream;
      if (path.startsWith("/stalled")) {
        out.write(head("200 OK", "Content-Length: " + body.length + "\r\n").getBytes(ISO_8859_1));
        out.write(body, 0, body.length / 2);
      } else if (path.startsWith("/endless")) {
        out.write(
            head("200 OK", path.contains("sized") ? "Content-Length: 2147483647\r\n" : "")
                .getBytes(ISO_8859_1));
      }
      held.put(socket, head);
      socket.setSoTimeout(PAUSE_MS);
      for (int at = 0;
          !isClosed(socket);
          at = at + SLICE_BYTES < body.length ? at + SLICE_BYTES : 0) {
        if (path.startsWith("/endless")) {
          out.write(body, at, Math.min(SLICE_BYTES, body.length - at));
        }
      }
      return null;
    } finally {
      held.remove(socket);
    }
  }

  private static String head(String status, String headers) {
    return "HTTP/1.1 " + status + "\r\nConnection: close\r\n" + headers + "\r\n";
  }

  private static String finite(String path) {
    if (path.contains("mp4/")) {
      return head("404 Not Found", "Content-Length: 0\r\n");
    }
    return head("200 OK", "")
        + (path.startsWith("/master")
            ? Answers.master("silent.m3u8")
            : Answers.media(path.replace("of-", "").replace("m3u8", "ts")));
  }

  private boolean isClosed(Socket socket) throws IOException {
    try {
      return listener.isClosed() || socket.getInputStream().read() < 0;
    } catch (SocketTimeoutException stillOpen) {
      return false;
    }
  }

  /** How many answers are under way. */
  public int openCount() {
    return held.size();
  }

  /** Whether an answer is under way to a request with this header line. */
  boolean holds(String headerLine) {
    return held.values().stream().anyMatch(head -> head.contains(headerLine));
  }

  @Override
  public String toString() {
    return "http://127.0.0.1:" + listener.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }
}
