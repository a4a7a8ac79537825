package dev.streamfit.proxy.http;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What an origin's headers allow a shared cache (RFC 9111).
 *
 * @param lifetimeSeconds 0 unless the origin gives one
 * @param ageSeconds how old the response was when it arrived
 */
public record Freshness(
    boolean storable, long lifetimeSeconds, long ageSeconds, long arrivalNanos) {

  private static final Pattern SHARED_MAX_AGE = Pattern.compile("(?i)\\bs-maxage=\"?(\\d{1,10})");
  private static final Pattern MAX_AGE = Pattern.compile("(?i)\\bmax-age=\"?(\\d{1,10})");

  public static Freshness of(HeaderMap headers) {

    boolean storable =
        !CacheRules.forbidsStoring(headers) && !"*".equals(headers.getFirst(Headers.VARY));
    String age = HeaderFields.first(headers, Headers.AGE);
    return new Freshness(
        storable,
        storable ? lifetimeSeconds(headers) : 0,
        age.matches("\\d{1,10}") ? Long.parseLong(age) : 0,
        System.nanoTime());
  }

  private static long lifetimeSeconds(HeaderMap headers) {
    String control = HeaderFields.joined(headers, Headers.CACHE_CONTROL);
    if (control.toLowerCase(Locale.ROOT).contains("no-cache")) {
      return 0;
    }
    for (Pattern directive : List.of(SHARED_MAX_AGE, MAX_AGE)) {
      Matcher found = directive.matcher(control);
      if (found.find()) {
        return Long.parseLong(found.group(1));
      }
    }
    Instant expires = HeaderFields.date(headers, Headers.EXPIRES);
    Instant sent = HeaderFields.date(headers, Headers.DATE);
    return expires == null
        ? 0
        : Duration.between(sent == null ? Instant.now() : sent, expires).toSeconds();
  }

  public long currentAgeSeconds() {
    return ageSeconds + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - arrivalNanos);
  }

  public boolean isFresh() {
    return currentAgeSeconds() < lifetimeSeconds;
  }
}
