package dev.streamfit.proxy;

import dev.streamfit.io.ListenAddresses;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.config.Setting;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.pages.PageLinks;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpHandler;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.xnio.Options;

/** A running proxy. */
public final class ProxyServer implements AutoCloseable {
  private static final int SAMPLE_KBPS = 400;

  private static final int BACKLOG_CONNECTIONS = 1024;

  private final ProxyConfig config;
  private final ProxyNode node;
  private final List<Undertow> listeners = new ArrayList<>();
  private final String url;
  private final Optional<String> adminUrl;

  /** Starts listening. The access log goes to {@code standardError} unless it has a file. */
  public ProxyServer(ProxyConfig config, PrintWriter standardError) {
    this.config = config;
    node = new ProxyNode(config, standardError);
    try {
      adminUrl = config.admin.map(address -> listen(Setting.ADMIN, address, node.admin(), 1));
      int ioThreads = Math.max(2, Runtime.getRuntime().availableProcessors() / 2);
      url = listen(Setting.LISTEN, config.listen, node, ioThreads);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private String listen(
      Setting setting, InetSocketAddress address, HttpHandler handler, int ioThreads) {
    int timeoutMs = (int) config.clientTimeout.toMillis();
    Undertow.Builder builder =
        Undertow.builder()
            .setHandler(handler)
            .setIoThreads(ioThreads)
            .setWorkerThreads(1)
            .setSocketOption(Options.BACKLOG, BACKLOG_CONNECTIONS)
            .setServerOption(UndertowOptions.ENABLE_HTTP2, true)
            .setServerOption(UndertowOptions.DECODE_URL, false)
            .setServerOption(UndertowOptions.ALLOW_UNESCAPED_CHARACTERS_IN_URL, true)
            .setServerOption(UndertowOptions.NO_REQUEST_TIMEOUT, timeoutMs)
            .setServerOption(UndertowOptions.REQUEST_PARSE_TIMEOUT, timeoutMs);
    boolean secure = setting == Setting.LISTEN && config.tls.isPresent();
    String host = address.getHostString();
    Undertow undertow =
        (secure
                ? builder.addHttpsListener(address.getPort(), host, config.tls.get())
                : builder.addHttpListener(address.getPort(), host))
            .build();
    try {
      undertow.start();
    } catch (RuntimeException e) {
      throw ListenAddresses.cannotListen(address, setting.key(), e);
    }
    listeners.add(undertow);
    int port = ((InetSocketAddress) undertow.getListenerInfo().get(0).getAddress()).getPort();
    return ListenAddresses.url(secure ? "https" : "http", address, port);
  }

  /** For a process of its own, whose first viewer would otherwise wait for the JVM. */
  public void warmUp() {
    node.warmUp();
  }

  /** Where viewers connect, with no slash at the end. */
  public String url() {
    return url;
  }

  public Optional<String> adminUrl() {
    return adminUrl;
  }

  /** A URL that plays the built-in sample, if that is what is served. */
  public Optional<String> sampleUrl() {
    int kbps = config.ratesKbps.isEmpty() ? SAMPLE_KBPS : config.ratesKbps.get(0);
    return linkToSample("", Map.of(Request.KBPS, Integer.toString(kbps)));
  }

  /** The page that plays the built-in sample, if that is what is served. */
  public Optional<String> playUrl() {
    return linkToSample("/play", Map.of());
  }

  private Optional<String> linkToSample(String inside, Map<String, String> parameters) {
    long expirySeconds = Instant.now().plus(Duration.ofDays(1)).getEpochSecond();
    String link = config.signer.until(expirySeconds).link(SampleOrigin.PATH + inside, parameters);
    return config.mounts.isEmpty() ? Optional.of(url + link) : Optional.empty();
  }

  /** Where the operator's folders are listed. It is never signed, since it may end up in a log. */
  public Optional<String> browseUrl() {
    Optional<String> top = node.topFolder().filter(unused -> !config.mounts.isEmpty());
    return config.browse && !config.signer.isRequired()
        ? top.map(path -> url + path)
        : adminUrl.flatMap(admin -> top.map(path -> admin + PageLinks.onAdminPort(path)));
  }

  /** Refuses new requests, lets those under way finish for a while, and stops. */
  @Override
  public void close() {
    node.drain();
    listeners.forEach(Undertow::stop);
    listeners.clear();
    node.close();
  }
}
