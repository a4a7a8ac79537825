package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Hang;
import dev.streamfit.testing.ProgramGuard;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An nginx on loopback, with one server block. */
public final class Nginx implements AutoCloseable {
  private final Process process;
  private final int port;

  public static Nginx serving(Path folder, Path work, String directives) throws IOException {
    return new Nginx(work, "", "root \"" + folder.toAbsolutePath() + "\"; " + directives);
  }

  public Nginx(Path work, String http, String server) throws IOException {
    ProgramGuard.check("nginx");
    port = freePort();
    Path home = Files.createTempDirectory(work, "nginx").toAbsolutePath();
    String temporary =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(kind -> kind + "_temp_path " + kind + ";")
            .collect(Collectors.joining());
    String user = "root".equals(System.getProperty("user.name")) ? "user root;" : "";
    Files.writeString(
        home.resolve("nginx.conf"),
        """
        %s daemon off; pid pid; worker_processes auto; events {}
        http {
          access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000; %s %s
          client_header_timeout %6$s; send_timeout %6$s;
          types { text/html html; text/javascript js; text/vtt vtt; video/mp2t ts; video/mp4 mp4 m4s; }
          server { listen 127.0.0.1:%d; %s }
        }
        """
            .formatted(user, temporary, http, port, server, Hang.SETTING));
    String program = Files.isExecutable(Path.of("/usr/sbin/nginx")) ? "/usr/sbin/nginx" : "nginx";
    try {
      process =
          new ProcessBuilder(program, "-p", home.toString(), "-e", "stderr", "-c", "nginx.conf")
              .redirectErrorStream(true)
              .redirectOutput(home.resolve("log").toFile())
              .start();
    } catch (IOException e) {
      throw new AssertionError("this test needs nginx; bin/test installs it", e);
    }
    Rig.await("nginx listens", () -> !process.isAlive() || listens());
    assertThat(process.isAlive()).as(Files.readString(home.resolve("log"))).isTrue();
  }

  public static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }

  private boolean listens() {
    try {
      new Socket("127.0.0.1", port).close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return "http://127.0.0.1:" + port;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
