package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.config.Setting;
import dev.streamfit.proxy.config.SettingValues;
import dev.streamfit.testing.Hang;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** A proxy on loopback, and a client for it. */
public final class Rig implements AutoCloseable {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final ProxyServer server;
  private final ProxyConfig config;
  private final StringWriter log = new StringWriter();

  /** One answer. */
  public record Answer(HttpResponse<byte[]> response) {
    public int status() {
      return response.statusCode();
    }

    public byte[] body() {
      return response.body();
    }

    public String text() {
      return new String(body(), UTF_8);
    }

    public String header(String name) {
      return String.join(", ", response.headers().allValues(name));
    }

    public String adaptation() {
      return header("Streamfit-Adaptation");
    }

    public Answer ok() {
      assertThat(status()).as(() -> response.uri() + ": " + text()).isEqualTo(200);
      return this;
    }

    /** The URLs on the lines of a playlist. */
    public List<String> links() {
      return ok().text()
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .map(this::resolve)
          .toList();
    }

    public String resolve(String reference) {
      return response.uri().resolve(reference).toString();
    }

    /** The first group of each match in the body. */
    public List<String> find(String regex) {
      return Pattern.compile(regex)
          .matcher(text())
          .results()
          .map(found -> found.group(1).replace("&amp;", "&"))
          .toList();
    }

    public List<Double> durations() {
      return find("#EXTINF:([\\d.]+)").stream().map(Double::valueOf).toList();
    }
  }

  /**
   * Starts a proxy with settings given as {@code key=value}. It works nothing ahead unless told to.
   */
  public Rig(Object origin, Path cache, String... settings) {
    Map<Setting, List<String>> flags = new EnumMap<>(Setting.class);
    List<String> all =
        new ArrayList<>(
            List.of(
                "origin=" + origin,
                "cache-dir=" + cache,
                "listen=0",
                "admin=0",
                "prefetch=off",
                "origin-timeout=" + Hang.SETTING,
                "client-timeout=" + Hang.SETTING,
                // Only what a finished test has left hanging is cut off by this.
                "stop-timeout=2s"));
    all.addAll(List.of(settings));
    for (String setting : all) {
      String[] pair = setting.split("=", 2);
      flags.put(
          Setting.valueOf(pair[0].toUpperCase(Locale.ROOT).replace('-', '_')),
          List.of(pair[1].split(" ")));
    }
    SettingValues values = SettingValues.gather(flags, Map.of(), null);
    config = new ProxyConfig(values);
    assertThat(values.mistakes()).isEmpty();
    server = new ProxyServer(config, new PrintWriter(log));
  }

  public String url(String target) {
    return target.startsWith("http") ? target : server.url() + target;
  }

  public String adminUrl() {
    return server.adminUrl().orElseThrow();
  }

  public String sign(String target, Instant expiry) {
    return config.sign(target, expiry);
  }

  ProxyConfig config() {
    return config;
  }

  String accessLog() {
    return log.toString();
  }

  /** A GET, with headers given as names and values in turn. */
  public Answer get(String target, String... headers) {
    return send("GET", url(target), headers);
  }

  public CompletableFuture<Answer> getLater(String target) {
    return CLIENT
        .sendAsync(
            HttpRequest.newBuilder(URI.create(url(target))).build(),
            HttpResponse.BodyHandlers.ofByteArray())
        .thenApply(Answer::new);
  }

  public static Answer send(String method, String url, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .timeout(Hang.LIMIT);
    try {
      return new Answer(
          CLIENT.send(
              (headers.length == 0 ? request : request.headers(headers)).build(),
              HttpResponse.BodyHandlers.ofByteArray()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** A connection on which a request has been sent, as it was written. */
  public static Socket raw(String serverUrl, String request) throws IOException {
    Socket socket = new Socket();
    socket.setReceiveBufferSize(8192);
    socket.setSoTimeout((int) Hang.LIMIT.toMillis());
    socket.connect(
        new InetSocketAddress(
            "127.0.0.1", URI.create(serverUrl.replaceFirst("(?<=\\d)/.*", "")).getPort()));
    socket.getOutputStream().write(request.getBytes(UTF_8));
    return socket;
  }

  /** A connection on which a URL has been asked for. */
  public static Socket ask(String url) throws IOException {
    return raw(
        url,
        "GET "
            + url.substring(url.indexOf('/', 8))
            + " HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n");
  }

  /** The sum of the Prometheus series whose lines start like this. */
  public double metric(String start) {
    return metric(adminUrl(), start);
  }

  static double metric(String adminUrl, String start) {
    return send("GET", adminUrl + "/metrics")
        .text()
        .lines()
        .filter(line -> line.startsWith(start))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** Waits until something is so, and fails at the limit for a hang. */
  public static void await(String what, BooleanSupplier condition) {
    for (long deadline = System.nanoTime() + Hang.LIMIT.toNanos(); !condition.getAsBoolean(); ) {
      assertThat(System.nanoTime()).as(what).isLessThan(deadline);
      java.util.concurrent.locks.LockSupport.parkNanos(20_000_000);
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
