package dev.streamfit.proxy.origin;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.HeaderFields;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The further hosts that origins redirect or link to, such as a CDN's edges. A path of the proxy
 * names one in full, so that any node can follow a link that another wrote.
 */
public record LinkedHosts(List<Rule> rules) {
  public static final LinkedHosts NONE = new LinkedHosts(List.of());
  public static final String PREFIX = "/_streamfit/host/";

  private static final String NAME = "[a-z0-9_-]+(?:\\.[a-z0-9_-]+){0,20}";
  private static final String SERVER = "(" + NAME + "|\\[[0-9a-f:.]+])(:\\d{1,5})?";
  private static final Pattern RULE =
      Pattern.compile("(?i)(?:(https?)://)?(\\*\\.)?" + SERVER + "(/[^?#*]*)?");
  private static final Pattern URL = Pattern.compile("(?s)(https?)://" + SERVER + "(/.*)");

  /**
   * What the operator named.
   *
   * @param scheme empty for both
   * @param host with a dot in front if it stands for every name below it
   * @param port with its colon; empty for the scheme's own
   */
  record Rule(String scheme, String host, String port, String path) {
    private boolean allows(MatchResult url) {
      String usualPort = url.group(1).equals("https") ? ":443" : ":80";
      return (scheme.isEmpty() || scheme.equals(url.group(1)))
          && (host.startsWith(".") ? url.group(2).endsWith(host) : url.group(2).equals(host))
          && (port.isEmpty() ? usualPort : port).equals(Objects.toString(url.group(3), usualPort))
          && url.group(4).startsWith(path);
    }
  }

  public static LinkedHosts parse(String text) {
    return new LinkedHosts(HeaderFields.split(text).map(LinkedHosts::rule).toList());
  }

  private static Rule rule(String text) {
    Matcher rule = RULE.matcher(text);
    if (!rule.matches() || Mount.isBadPort(rule.group(4))) {
      throw new IllegalArgumentException(
          "'"
              + Urls.withoutSecrets(text)
              + "' is not a host; write it like edge.example.com, *.example.com or https://edge.example.com:8443/videos");
    }
    String host = rule.group(3).toLowerCase(Locale.ROOT);
    if (rule.group(2) != null && !host.matches(".+\\..*[a-z].*")) {
      throw new IllegalArgumentException(
          "'" + text + "' is too wide; a star needs a domain after it, like *.example.com");
    }
    String path = Urls.escape(Objects.toString(rule.group(5), "/"));
    return new Rule(
        Objects.toString(rule.group(1), "").toLowerCase(Locale.ROOT),
        (rule.group(2) == null ? "" : ".") + host,
        Objects.toString(rule.group(4), ""),
        path.endsWith("/") ? path : path + "/");
  }

  /** The proxy's path and query for a canonical URL, if that is on one of the hosts. */
  public Optional<String> targetOf(String url) {
    return allowed(url)
        .map(
            found -> {
              String server = Urls.escape(found.group(2) + Objects.toString(found.group(3), ""));
              return PREFIX + found.group(1) + "/" + server + found.group(4);
            });
  }

  /** The host that a target under {@link #PREFIX} names, if the operator has named it too. */
  public Optional<Mount> mountOf(String target) {
    String[] names = target.substring(PREFIX.length()).split("/", 3);
    if (names.length < 3) {
      return Optional.empty();
    }
    String baseUrl = names[0] + "://" + names[1].replace("%5B", "[").replace("%5D", "]") + "/";
    return allowed(baseUrl + names[2])
        .map(unused -> Mount.linked(PREFIX + names[0] + "/" + names[1] + "/", baseUrl));
  }

  private Optional<MatchResult> allowed(String url) {
    Matcher parts = URL.matcher(url);
    return parts.matches() && rules.stream().anyMatch(rule -> rule.allows(parts))
        ? Optional.of(parts)
        : Optional.empty();
  }
}
