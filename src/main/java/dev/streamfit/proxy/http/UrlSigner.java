package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Urls;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Writes the URLs that order work, and checks their signatures. */
public final class UrlSigner {
  public static final UrlSigner NONE = new UrlSigner("");

  private static final String EXPIRES = "sf_expires";
  private static final String SCOPE = "sf_scope";
  private static final String SIGNATURE = "sf_sig";
  private static final String ALGORITHM = "HmacSHA256";
  private static final String DASH_NUMBER = "$Number$";

  /** 96 bits, which can be guessed only by asking the proxy. */
  private static final int BRIEF_CHARS = 16;

  /** Players add these when they reload a live playlist. */
  private static final Pattern RELOAD_PARAMETER = Pattern.compile("[?&]_HLS_\\w+=\\w*");

  private final byte[] secret;

  public UrlSigner(String secret) {
    this.secret = secret.getBytes(UTF_8);
  }

  public boolean isRequired() {
    return secret.length > 0;
  }

  /** The target with our parameters, signed if that is required. */
  public String link(String originTarget, Map<String, String> parameters, long expirySeconds) {
    return link(originTarget, parameters, expirySeconds, false);
  }

  /** As {@link #link}, with a shorter signature, since a long list's do not compress. */
  public String briefLink(String originTarget, Map<String, String> parameters, long expirySeconds) {
    return link(originTarget, parameters, expirySeconds, true);
  }

  private String link(
      String originTarget, Map<String, String> parameters, long expirySeconds, boolean brief) {
    Map<String, String> all = new TreeMap<>(parameters);
    if (isRequired()) {
      all.remove(SIGNATURE);
      all.put(EXPIRES, Long.toString(expirySeconds));
      all.put(SIGNATURE, signature(originTarget, all, brief));
    }
    return Urls.withParameters(originTarget, query(all));
  }

  /**
   * As {@link #link}, for a DASH template: the signature covers the target up to its number or
   * time.
   */
  public String template(String originTarget, Map<String, String> parameters, long expirySeconds) {
    Map<String, String> all = new TreeMap<>(parameters);
    Matcher open = Pattern.compile("\\$(Number|Time)").matcher(originTarget);
    if (isRequired() && open.find()) {
      all.put(SCOPE, Integer.toString(open.start()));
    }
    return link(originTarget, all, expirySeconds);
  }

  /** A template for segments that differ only in their number. */
  public String numbered(String originTarget, Map<String, String> parameters, long expirySeconds) {
    return Urls.withParameters(
        link(originTarget, parameters, expirySeconds), Request.INDEX_NUMBER + "=" + DASH_NUMBER);
  }

  /** The request's link as it would be without a signature. */
  public static String unsigned(Request request) {
    Map<String, String> rest = new TreeMap<>(request.parameters());
    rest.keySet().removeAll(Set.of(EXPIRES, SCOPE, SIGNATURE));
    return NONE.link(request.originTarget(), rest, 0);
  }

  /** When the request's signature expires, in seconds since 1970. Fails unless it is valid now. */
  public long verify(Request request, Instant now) {
    if (!isRequired()) {
      return 0;
    }
    Map<String, String> signed = new TreeMap<>(request.parameters());
    String given = Objects.toString(signed.remove(SIGNATURE), "");
    signed.remove(Request.INDEX_NUMBER);
    if (!MessageDigest.isEqual(
        given.getBytes(UTF_8),
        signature(
                RELOAD_PARAMETER.matcher(request.originTarget()).replaceAll(""),
                signed,
                given.length() == BRIEF_CHARS)
            .getBytes(UTF_8))) {
      throw new HttpFailure(
          403,
          given.isEmpty() ? "this proxy adapts only signed URLs" : "the URL's signature is wrong");
    }
    long expirySeconds = request.get(EXPIRES, Long::parseLong);
    if (now.getEpochSecond() > expirySeconds) {
      throw new HttpFailure(403, "the URL has expired");
    }
    return expirySeconds;
  }

  private String signature(
      String originTarget, Map<String, String> sortedParameters, boolean brief) {
    String scope = sortedParameters.getOrDefault(SCOPE, "");
    String covered =
        scope.matches("\\d{1,6}")
            ? originTarget.substring(0, Math.min(originTarget.length(), Integer.parseInt(scope)))
            : originTarget;
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(secret, ALGORITHM));
      // The extra line keeps the start of a full signature from passing for a brief one.
      String text = (brief ? "brief\n" : "") + covered + "\n" + query(sortedParameters);
      String signature =
          Base64.getUrlEncoder().withoutPadding().encodeToString(mac.doFinal(text.getBytes(UTF_8)));
      return brief ? signature.substring(0, BRIEF_CHARS) : signature;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String query(Map<String, String> parameters) {
    return parameters.entrySet().stream()
        .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
        .collect(Collectors.joining("&"));
  }
}
