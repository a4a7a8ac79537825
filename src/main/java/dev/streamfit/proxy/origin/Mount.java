package dev.streamfit.proxy.origin;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.Urls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An origin, and the prefix of the proxy's paths that lead to it.
 *
 * @param prefix starts and ends with a slash
 * @param baseUrl ends with a slash, and has no default port; for a folder it names no real host
 * @param folder null for a server
 * @param query added to every request, or empty
 * @param authorization replaces the viewer's, or empty
 * @param linked whether it is no origin, but a further host that one links to
 */
public record Mount(
    String prefix,
    String baseUrl,
    @Nullable Path folder,
    String query,
    String authorization,
    Secrets secrets,
    boolean linked) {
  private static final Pattern PREFIXED = Pattern.compile("(/[\\w./~-]*)=(.+)");
  private static final Pattern SERVER =
      Pattern.compile(
          "(?i)(https?://)(?:([^/?]*)@)?([\\w.-]+|\\[[0-9a-f:.]+])(:\\d{1,5})?(/[^?#]*)?(?:\\?([^#]*))?");

  public static Mount parse(String text) {
    Matcher prefixed = PREFIXED.matcher(text);
    boolean hasPrefix = prefixed.matches() && !Files.isDirectory(Path.of(text));
    String prefix = hasPrefix ? slashed(prefixed.group(1)) : "/";
    String place = hasPrefix ? prefixed.group(2) : text;
    if (!place.contains("://")) {
      return folder(prefix, Path.of(place));
    }
    Matcher url = SERVER.matcher(place);
    if (!url.matches() || isBadPort(url.group(4))) {
      throw new IllegalArgumentException(
          "'" + Urls.withoutSecrets(place) + "' is not an http or https URL");
    }
    String server = url.group(1) + url.group(3) + Objects.toString(url.group(4), "");
    String base = server + Urls.escape(slashed(Objects.toString(url.group(5), "")));
    String userInfo = Urls.escape(Objects.toString(url.group(2), ""));
    String query = Urls.escape(Objects.toString(url.group(6), ""));
    String authorization = userInfo.isEmpty() ? "" : "Basic " + Secrets.basicToken(userInfo);
    Secrets secrets = new Secrets(query, userInfo);
    return new Mount(prefix, canonical(base), null, query, authorization, secrets, false);
  }

  /** One of the linked hosts, which gets none of the origins' credentials. */
  static Mount linked(String prefix, String baseUrl) {
    return new Mount(prefix, baseUrl, null, "", "", Secrets.NONE, true);
  }

  public static Mount folder(String prefix, Path folder) {
    if (!Files.isDirectory(folder)) {
      String name = Urls.withoutSecrets(folder.toString());
      throw new IllegalArgumentException(
          "'" + name + "' is neither a folder nor an http or https URL");
    }
    try {
      String baseUrl = "http://folder.invalid" + prefix;
      return new Mount(prefix, baseUrl, folder.toRealPath(), "", "", Secrets.NONE, false);
    } catch (IOException e) {
      throw StreamfitException.reading(folder.toString(), e);
    }
  }

  private static String slashed(String path) {
    return path.endsWith("/") ? path : path + "/";
  }

  /** The scheme, host and port of its URL. */
  String server() {
    return baseUrl.substring(0, pathStart(baseUrl));
  }

  /** The path of its URL. */
  String basePath() {
    return baseUrl.substring(pathStart(baseUrl));
  }

  /** Where an absolute URL's path starts; −1 if it has none, or is not absolute. */
  static int pathStart(String url) {
    return url.contains("://") ? url.indexOf('/', url.indexOf("://") + 3) : -1;
  }

  /** Whether a colon and up to five digits, if given, name a port that cannot exist. */
  static boolean isBadPort(@Nullable String port) {
    return port != null && Integer.parseInt(port.substring(1)) > 65_535;
  }

  /** The URL with its scheme and host in lower case, and without a user or a default port. */
  static String canonical(String url) {
    int path = pathStart(url);
    if (path < 0) {
      return url;
    }
    String server = url.substring(0, path).toLowerCase(Locale.ROOT);
    if (server.contains("@")) {
      server = server.replaceFirst("//.*@", "//");
    }
    String defaultPort = server.startsWith("https:") ? ":443" : ":80";
    int end = server.length() - (server.endsWith(defaultPort) ? defaultPort.length() : 0);
    return server.substring(0, end) + url.substring(path);
  }
}
