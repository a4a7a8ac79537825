package dev.streamfit.proxy;

import dev.streamfit.abr.TraceLink;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** A TCP relay on loopback whose way down follows a link, from its first connection on. */
public final class Relay implements AutoCloseable {
  private static final int SLICE_BYTES = 4096;

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final TraceLink link;
  private volatile long startNanos;
  private double busyUntilSeconds;

  /** Each {@code viewer} reaches the server from a loopback address of its own. */
  public Relay(String serverUrl, TraceLink link, int viewer) throws IOException {
    this.link = link;
    InetAddress own = InetAddress.getByName("127.0.0." + (viewer + 1));
    threads.submit(
        () -> {
          while (true) {
            Socket near = listener.accept();
            startNanos = startNanos == 0 ? System.nanoTime() : startNanos;
            Socket far =
                new Socket(
                    InetAddress.getLoopbackAddress(), URI.create(serverUrl).getPort(), own, 0);
            sockets.addAll(List.of(near, far));
            near.setTcpNoDelay(true);
            threads.submit(() -> pump(near, far, false));
            threads.submit(() -> pump(far, near, true));
          }
        });
  }

  public static TraceLink steady(double kbps) {
    return new TraceLink(List.of(new TraceLink.Period(1, kbps, 0.02)));
  }

  private double nowSeconds() {
    return (System.nanoTime() - startNanos) / 1e9;
  }

  /** All connections share the link. A late wake-up must not cost any of its rate. */
  private synchronized double reserve(int bytes) {
    busyUntilSeconds =
        link.arrivalSeconds(Math.max(busyUntilSeconds, nowSeconds() - 0.02), bytes * 0.008);
    return busyUntilSeconds;
  }

  private Void pump(Socket from, Socket to, boolean down) throws Exception {
    try (from;
        to) {
      byte[] slice = new byte[SLICE_BYTES];
      for (int count = from.getInputStream().read(slice);
          count >= 0;
          count = from.getInputStream().read(slice)) {
        double waitSeconds =
            down ? reserve(count) - nowSeconds() : link.periodAt(nowSeconds()).latencySeconds();
        TimeUnit.MICROSECONDS.sleep(Math.round(1e6 * waitSeconds));
        to.getOutputStream().write(slice, 0, count);
      }
    }
    return null;
  }

  public String url(String target) {
    return "http://127.0.0.1:" + listener.getLocalPort() + target;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
