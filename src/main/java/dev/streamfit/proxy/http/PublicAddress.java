package dev.streamfit.proxy.http;

import java.util.Locale;

/**
 * The proxy as one viewer addresses it, through any balancers.
 *
 * @param authority the host, with its port if it was given; empty if the request names none
 * @param prefix what stands before the proxy's own paths, with no slash at its end
 */
public record PublicAddress(String scheme, String authority, String prefix) {
  /** Whether a canonical scheme, host and port lead here, by either scheme. */
  public boolean isAt(String server) {
    String own = authority.toLowerCase(Locale.ROOT).replaceFirst(":(80|443)$", "");
    return server.equals("http://" + own) || server.equals("https://" + own);
  }

  /** Whether a browser accepts a cookie for this domain from here (RFC 6265, 5.1.3). */
  public boolean isInDomain(String domain) {
    String host = "." + authority.toLowerCase(Locale.ROOT).replaceFirst(":\\d+$", "");
    return host.endsWith("." + domain.toLowerCase(Locale.ROOT).replaceFirst("^\\.", ""));
  }

  public boolean hasPrefixOf(String path) {
    return !prefix.isEmpty() && (path + "/").startsWith(prefix + "/");
  }

  /** A path without the prefix, if it has that. */
  public String withoutPrefix(String path) {
    if (!hasPrefixOf(path)) {
      return path;
    }
    return path.length() == prefix.length() ? "/" : path.substring(prefix.length());
  }
}
