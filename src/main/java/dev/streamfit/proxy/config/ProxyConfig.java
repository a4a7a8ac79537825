package dev.streamfit.proxy.config;

import dev.streamfit.io.ListenAddresses;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.ByteSize;
import dev.streamfit.proxy.admin.AccessLog;
import dev.streamfit.proxy.http.Cors;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.TrustedProxies;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.origin.LinkedHosts;
import dev.streamfit.proxy.origin.Mount;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/** The proxy's settings, checked. It is fit for use only if its values have no mistakes. */
public final class ProxyConfig {
  private static final int QUEUE_PER_WORKER = 8;
  private static final int MIN_SECRET_CHARS = 16;
  private static final Duration LONGEST_TIMEOUT = Duration.ofDays(1);

  public final List<Mount> mounts;
  public final LinkedHosts linkedHosts;
  public final TrustedProxies trustedProxies;
  public final InetSocketAddress listen;
  public final Optional<InetSocketAddress> admin;
  public final Path cacheDir;
  public final long cacheBytes;
  public final int workers;
  public final int queue;
  public final boolean prefetch;
  public final TranscodeEngine engine;
  public final List<Integer> ratesKbps;
  public final Optional<String> defaultKbps;
  public final int maxKbps;
  public final int budgetKbps;
  public final boolean switchResolution;
  public final UrlSigner signer;
  public final Cors cors;
  public final Optional<SSLContext> tls;
  public final Duration originTimeout;
  public final Duration clientTimeout;
  public final Duration stopTimeout;
  public final String accessLog;

  public ProxyConfig(SettingValues values) {
    mounts = values.readEach(Setting.ORIGIN, Mount::parse);
    if (mounts.stream().map(Mount::prefix).distinct().count() < mounts.size()) {
      values.reject(
          Setting.ORIGIN, "two origins have the same prefix; write further ones like /live=URL");
    }
    linkedHosts =
        values.read(
            Setting.LINKED_HOSTS,
            text -> isOff(text) ? LinkedHosts.NONE : LinkedHosts.parse(text),
            LinkedHosts.NONE);
    trustedProxies =
        values.read(
            Setting.TRUSTED_PROXIES,
            text -> isOff(text) ? TrustedProxies.NONE : TrustedProxies.parse(text),
            TrustedProxies.NONE);
    listen = values.read(Setting.LISTEN, ListenAddresses::parse, new InetSocketAddress(0));
    admin =
        values.read(
            Setting.ADMIN,
            text -> isOff(text) ? Optional.empty() : Optional.of(ListenAddresses.parse(text)),
            Optional.empty());
    if (listen.getPort() != 0 && admin.equals(Optional.of(listen))) {
      values.reject(Setting.ADMIN, "must differ from --listen");
    }
    cacheDir = values.read(Setting.CACHE_DIR, Path::of, defaultCacheDir());
    cacheBytes = values.read(Setting.CACHE_SIZE, ProxyConfig::cacheBytes, 0L);
    workers =
        values.read(
            Setting.WORKERS,
            text -> count(text, 1, 1024),
            Runtime.getRuntime().availableProcessors());
    queue = values.read(Setting.QUEUE, text -> count(text, 0, 10_000), QUEUE_PER_WORKER * workers);
    prefetch = values.read(Setting.PREFETCH, ProxyConfig::isOn, true);
    engine =
        values.read(
            Setting.PROFILE, TranscodeEngine::withProfile, TranscodeEngine.withProfile("default"));
    ratesKbps = values.read(Setting.RATES, ProxyConfig::rates, List.of());
    defaultKbps =
        values.read(Setting.DEFAULT_KBPS, text -> defaultRate(text, ratesKbps), Optional.empty());
    maxKbps = values.read(Setting.MAX_KBPS, text -> cap(text, ratesKbps), 0);
    budgetKbps = values.read(Setting.BUDGET, text -> cap(text, ratesKbps), 0);
    switchResolution = values.read(Setting.SWITCH_RESOLUTION, ProxyConfig::isOn, false);
    signer = values.read(Setting.SIGNING_KEY, ProxyConfig::signer, UrlSigner.NONE);
    cors = values.read(Setting.CORS, text -> isOff(text) ? Cors.OFF : Cors.parse(text), Cors.OFF);
    tls = Tls.read(values);
    originTimeout = values.read(Setting.ORIGIN_TIMEOUT, ProxyConfig::timeout, LONGEST_TIMEOUT);
    clientTimeout = values.read(Setting.CLIENT_TIMEOUT, ProxyConfig::timeout, LONGEST_TIMEOUT);
    stopTimeout = values.read(Setting.STOP_TIMEOUT, ProxyConfig::timeout, LONGEST_TIMEOUT);
    accessLog =
        values.read(
            Setting.ACCESS_LOG,
            text -> isOff(text) ? AccessLog.OFF : AccessLog.requireWritable(text),
            AccessLog.OFF);
  }

  /** A path and query, signed so that the proxy adapts it until {@code expiry}. */
  public String sign(String target, Instant expiry) {
    if (!signer.isRequired()) {
      throw new StreamfitException(
          Kind.USAGE, "signing needs --signing-key or " + Setting.SIGNING_KEY.variable());
    }
    try {
      Request request = Request.parse(target.startsWith("/") ? target : "/" + target);
      return signer.link(request.originTarget(), request.parameters(), expiry.getEpochSecond());
    } catch (HttpFailure e) {
      throw new StreamfitException(Kind.USAGE, target + ": " + e.getMessage(), e);
    }
  }

  private static long cacheBytes(String text) {
    return isOff(text) || text.equals("0") ? 0 : ByteSize.parse(text).bytes();
  }

  private static List<Integer> rates(String text) {
    return Stream.of(text.split("[,;\\s]+", -1))
        .map(Request::parseKbps)
        .sorted()
        .distinct()
        .toList();
  }

  private static Optional<String> defaultRate(String text, List<Integer> allowedKbps) {
    if (isOff(text) || text.equalsIgnoreCase(Request.AUTO)) {
      return Optional.of(Request.AUTO).filter(text::equalsIgnoreCase);
    }
    if (!allowedKbps.isEmpty() && !allowedKbps.contains(Request.parseKbps(text))) {
      throw new IllegalArgumentException("must be auto or one of " + allowedKbps);
    }
    return Optional.of(Integer.toString(Request.parseKbps(text)));
  }

  private static int cap(String text, List<Integer> allowedKbps) {
    int kbps = isOff(text) ? 0 : Request.parseKbps(text);
    if (kbps > 0 && !allowedKbps.isEmpty() && kbps < allowedKbps.get(0)) {
      throw new IllegalArgumentException("is below every one of the rates " + allowedKbps);
    }
    return kbps;
  }

  private static Path defaultCacheDir() {
    String base = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
    return (base.isEmpty() ? Path.of(System.getProperty("user.home"), ".cache") : Path.of(base))
        .resolve("streamfit");
  }

  private static boolean isOff(String text) {
    return text.matches("(?i)off|none|false|no");
  }

  private static boolean isOn(String text) {
    if (!isOff(text) && !text.matches("(?i)on|true|yes|1|0")) {
      throw new IllegalArgumentException("'" + text + "' is neither on nor off");
    }
    return !isOff(text) && !text.equals("0");
  }

  private static int count(String text, int lowest, int highest) {
    if (!text.matches("\\d{1,9}")
        || Integer.parseInt(text) < lowest
        || Integer.parseInt(text) > highest) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a whole number from " + lowest + " to " + highest);
    }
    return Integer.parseInt(text);
  }

  private static Duration timeout(String text) {
    Duration time = SettingValues.parseTime(text);
    if (time.compareTo(LONGEST_TIMEOUT) > 0) {
      throw new IllegalArgumentException("'" + text + "' is more than a day");
    }
    return time;
  }

  private static UrlSigner signer(String secret) {
    if (secret.length() < MIN_SECRET_CHARS) {
      throw new IllegalArgumentException("must have " + MIN_SECRET_CHARS + " characters or more");
    }
    return new UrlSigner(secret);
  }
}
