package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Urls;
import java.net.URLEncoder;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.codec.binary.Base64;
import org.apache.commons.codec.digest.HmacUtils;

/** Writes URLs with our parameters, signs them with HMAC-SHA256, and verifies signatures. */
public final class UrlSigner {
  public static final UrlSigner NONE = new UrlSigner("");

  private static final String EXPIRES = "sf_expires";
  private static final String SCOPE = "sf_scope";
  private static final String SIGNATURE = "sf_sig";
  private static final String ALGORITHM = "HmacSHA256";
  private static final String DASH_NUMBER = "$Number$";

  /** 96 bits: enough, since each guess takes a request to the proxy. */
  private static final int BRIEF_CHARS = 16;

  /** Players add these when they reload a live playlist. */
  private static final Pattern RELOAD_PARAMETER = Pattern.compile("[?&]_HLS_\\w+=\\w*");

  private final byte[] secret;
  private final long expirySeconds;

  public UrlSigner(String secret) {
    this(secret.getBytes(UTF_8), 0);
  }

  private UrlSigner(byte[] secret, long expirySeconds) {
    this.secret = secret;
    this.expirySeconds = expirySeconds;
  }

  /** A signer whose links are valid until a time, in seconds since 1970. */
  public UrlSigner until(long expirySeconds) {
    return new UrlSigner(secret, expirySeconds);
  }

  public boolean isRequired() {
    return secret.length > 0;
  }

  /** False if links have to be signed, and this signer has no expiry to give them. */
  public boolean canLink() {
    return !isRequired() || expirySeconds > 0;
  }

  /** The target with our parameters, signed if that is required. */
  public String link(String originTarget, Map<String, String> parameters) {
    return link(originTarget, parameters, false);
  }

  /** A {@code brief} signature is for long playlists, since signatures do not compress. */
  public String link(String originTarget, Map<String, String> parameters, boolean brief) {
    Map<String, String> all = new TreeMap<>(parameters);
    if (isRequired()) {
      all.remove(SIGNATURE);
      all.put(EXPIRES, Long.toString(expirySeconds));
      all.put(SIGNATURE, signature(originTarget, all, brief));
    }
    return Urls.withParameters(originTarget, query(all));
  }

  /** For a DASH template: the signature covers the target up to its number or time. */
  public String template(String originTarget, Map<String, String> parameters) {
    Map<String, String> all = new TreeMap<>(parameters);
    Matcher open = Pattern.compile("\\$(Number|Time)").matcher(originTarget);
    if (isRequired() && open.find()) {
      all.put(SCOPE, Integer.toString(open.start()));
    }
    return link(originTarget, all);
  }

  /** A template for segments that differ only in their number. */
  public String numbered(String originTarget, Map<String, String> parameters) {
    return Urls.withParameters(
        link(originTarget, parameters), Request.INDEX_NUMBER + "=" + DASH_NUMBER);
  }

  /** The request's link as it would be without a signature. */
  public static String unsigned(Request request) {
    Map<String, String> rest = new TreeMap<>(request.parameters());
    rest.keySet().removeAll(Set.of(EXPIRES, SCOPE, SIGNATURE));
    return NONE.link(request.originTarget(), rest);
  }

  /** Fails with 403 unless the signature is valid now. Returns a signer with the same expiry. */
  public UrlSigner verify(Request request, Instant now) {
    if (!isRequired()) {
      return this;
    }
    Map<String, String> signed = new TreeMap<>(request.parameters());
    String given = Objects.toString(signed.remove(SIGNATURE), "");
    signed.remove(Request.INDEX_NUMBER);
    String target = RELOAD_PARAMETER.matcher(request.originTarget()).replaceAll("");
    String expected = signature(target, signed, given.length() == BRIEF_CHARS);
    if (!MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8))) {
      throw new HttpFailure(
          403,
          given.isEmpty() ? "this proxy adapts only signed URLs" : "the URL's signature is wrong");
    }
    UrlSigner verified = until(request.get(EXPIRES, Long::parseLong));
    if (now.getEpochSecond() > verified.expirySeconds) {
      throw new HttpFailure(403, "the URL has expired");
    }
    return verified;
  }

  private String signature(
      String originTarget, Map<String, String> sortedParameters, boolean brief) {
    String scope = sortedParameters.getOrDefault(SCOPE, "");
    String covered =
        scope.matches("\\d{1,6}")
            ? originTarget.substring(0, Math.min(originTarget.length(), Integer.parseInt(scope)))
            : originTarget;
    // The extra line keeps the start of a full signature from passing for a brief one.
    String text = (brief ? "brief\n" : "") + covered + "\n" + query(sortedParameters);
    String signature =
        Base64.encodeBase64URLSafeString(new HmacUtils(ALGORITHM, secret).hmac(text));
    return brief ? signature.substring(0, BRIEF_CHARS) : signature;
  }

  private static String query(Map<String, String> parameters) {
    return parameters.entrySet().stream()
        .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
        .collect(Collectors.joining("&"));
  }
}
