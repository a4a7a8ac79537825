package dev.streamfit.proxy.config;

import dev.streamfit.io.Failures;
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
  /** A chosen default: a longer queue absorbs larger bursts, and makes each of them wait longer. */
  private static final int QUEUE_PER_WORKER = 8;

  private static final int MIN_SECRET_CHARS = 16;
  private static final Duration MAX_TIMEOUT = Duration.ofDays(1);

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
  public final boolean tsSegments;
  public final boolean browse;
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
    linkedHosts = values.readOrOff(Setting.LINKED_HOSTS, LinkedHosts::parse, LinkedHosts.NONE);
    trustedProxies =
        values.readOrOff(Setting.TRUSTED_PROXIES, TrustedProxies::parse, TrustedProxies.NONE);
    listen = values.read(Setting.LISTEN, ListenAddresses::parse, new InetSocketAddress(0));
    admin =
        values.readOrOff(
            Setting.ADMIN, text -> Optional.of(ListenAddresses.parse(text)), Optional.empty());
    if (listen.getPort() != 0 && admin.equals(Optional.of(listen))) {
      values.reject(Setting.ADMIN, "must differ from --listen");
    }
    cacheDir = values.read(Setting.CACHE_DIR, Path::of, defaultCacheDir());
    cacheBytes = values.readOrOff(Setting.CACHE_SIZE, ProxyConfig::cacheBytes, 0L);
    int cores = Runtime.getRuntime().availableProcessors();
    workers = values.read(Setting.WORKERS, text -> count(text, 1, 1024), cores);
    queue = values.read(Setting.QUEUE, text -> count(text, 0, 10_000), QUEUE_PER_WORKER * workers);
    prefetch = values.read(Setting.PREFETCH, ProxyConfig::isOn, true);
    TranscodeEngine builtIn = TranscodeEngine.withProfile("default");
    engine = values.read(Setting.PROFILE, TranscodeEngine::withProfile, builtIn);
    ratesKbps = values.read(Setting.RATES, ProxyConfig::rates, List.of());
    defaultKbps = values.readOrOff(Setting.DEFAULT_KBPS, this::defaultRate, Optional.empty());
    maxKbps = values.readOrOff(Setting.MAX_KBPS, this::cap, 0);
    budgetKbps = values.readOrOff(Setting.BUDGET, this::cap, 0);
    switchResolution = values.read(Setting.SWITCH_RESOLUTION, ProxyConfig::isOn, false);
    tsSegments = values.read(Setting.HLS_SEGMENTS, ProxyConfig::isTs, false);
    browse = values.read(Setting.BROWSE, ProxyConfig::isOn, false);
    signer = values.read(Setting.SIGNING_KEY, ProxyConfig::signer, UrlSigner.NONE);
    cors = values.readOrOff(Setting.CORS, Cors::parse, Cors.OFF);
    tls = Tls.read(values);
    originTimeout = values.read(Setting.ORIGIN_TIMEOUT, ProxyConfig::timeout, MAX_TIMEOUT);
    clientTimeout = values.read(Setting.CLIENT_TIMEOUT, ProxyConfig::timeout, MAX_TIMEOUT);
    stopTimeout = values.read(Setting.STOP_TIMEOUT, ProxyConfig::timeout, MAX_TIMEOUT);
    accessLog = values.readOrOff(Setting.ACCESS_LOG, AccessLog::requireWritable, AccessLog.OFF);
  }

  /** A path and query, signed so that the proxy adapts it until {@code expiry}. */
  public String sign(String target, Instant expiry) {
    if (!signer.isRequired()) {
      throw Failures.usage("signing needs --signing-key or " + Setting.SIGNING_KEY.variable());
    }
    try {
      Request request = Request.parse(target.startsWith("/") ? target : "/" + target);
      return signer
          .until(expiry.getEpochSecond())
          .link(request.originTarget(), request.parameters());
    } catch (HttpFailure e) {
      throw new StreamfitException(Kind.USAGE, target + ": " + e.getMessage(), e);
    }
  }

  private static long cacheBytes(String text) {
    return text.equals("0") ? 0 : ByteSize.parse(text).bytes();
  }

  private static List<Integer> rates(String text) {
    return Stream.of(text.split("[,;\\s]+", -1))
        .map(Request::parseKbps)
        .sorted()
        .distinct()
        .toList();
  }

  private Optional<String> defaultRate(String text) {
    if (text.equalsIgnoreCase(Request.AUTO)) {
      return Optional.of(Request.AUTO);
    }
    int kbps = Request.parseKbps(text);
    if (!allows(kbps)) {
      throw new IllegalArgumentException("must be auto or one of " + ratesKbps);
    }
    return Optional.of(Integer.toString(kbps));
  }

  /** Whether a viewer may ask for this rate. */
  public boolean allows(int kbps) {
    return ratesKbps.isEmpty() || ratesKbps.contains(kbps);
  }

  private int cap(String text) {
    int kbps = Request.parseKbps(text);
    if (!ratesKbps.isEmpty() && kbps < ratesKbps.get(0)) {
      throw new IllegalArgumentException("is below every one of the rates " + ratesKbps);
    }
    return kbps;
  }

  private static Path defaultCacheDir() {
    String base = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
    return (base.isEmpty() ? Path.of(System.getProperty("user.home"), ".cache") : Path.of(base))
        .resolve("streamfit");
  }

  private static boolean isOn(String text) {
    if (!SettingValues.isOff(text) && !text.matches("(?i)on|true|yes|1|0")) {
      throw new IllegalArgumentException("'" + text + "' is neither on nor off");
    }
    return text.matches("(?i)on|true|yes|1");
  }

  private static boolean isTs(String text) {
    if (!text.matches("(?i)cmaf|ts")) {
      throw new IllegalArgumentException("'" + text + "' is neither cmaf nor ts");
    }
    return text.equalsIgnoreCase("ts");
  }

  private static int count(String text, int lowest, int highest) {
    int count = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    if (count < lowest || count > highest) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a whole number from " + lowest + " to " + highest);
    }
    return count;
  }

  private static Duration timeout(String text) {
    Duration time = SettingValues.parseTime(text);
    if (time.compareTo(MAX_TIMEOUT) > 0) {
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
