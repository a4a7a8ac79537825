package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Urls;
import dev.streamfit.picture.BitRate;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * What a viewer asks for.
 *
 * @param path still percent-encoded
 * @param originQuery the parameters that are not ours, as they were written
 * @param parameters ours, decoded: {@code kbps}, {@code sf} and those that start with {@code sf_}
 */
public record Request(String path, String originQuery, Map<String, String> parameters) {
  public static final String KBPS = "kbps";
  public static final String AUTO = "auto";

  /** With {@code kbps=auto}: the rendition's highest rate. */
  public static final String TOP = "sf_top";

  /** What to make, in a URL that the proxy wrote. */
  public static final String KIND = "sf_make";

  /** All of a segment's parameters in one, for long playlists. */
  public static final String SHORT_FORM = "sf_s";

  /** Asks for each segment's quality, by the metric that it names. */
  public static final String QUALITY = "sf_quality";

  /** A segment's number in its file's index. Players fill it in, so signatures leave it out. */
  public static final String INDEX_NUMBER = "sf_item";

  public static final int MAX_KBPS = 2_000_000;
  private static final Pattern PATH_TRAVERSAL =
      Pattern.compile("(?:^|[/\\\\])\\.\\.(?:$|[/\\\\;])|\\x00");

  public static Request parse(String target) {
    int mark = target.indexOf('?');
    String path = Urls.escape(mark < 0 ? target : target.substring(0, mark));
    if (!path.startsWith("/") || PATH_TRAVERSAL.matcher(Urls.decode(path)).find()) {
      throw new HttpFailure(400, "the path must start with / and stay inside the origin");
    }
    while (path.startsWith("//")) {
      // In a manifest or a redirect, two slashes would start a host's name.
      path = path.substring(1);
    }
    List<String> others = new ArrayList<>();
    Map<String, String> ours = new TreeMap<>();
    for (String parameter :
        mark < 0 ? new String[0] : Urls.escape(target.substring(mark + 1)).split("&", -1)) {
      String[] pair = parameter.split("=", 2);
      if (!isOurs(pair[0])) {
        others.add(parameter);
      } else if (ours.putIfAbsent(pair[0], pair.length < 2 ? "" : URLDecoder.decode(pair[1], UTF_8))
              != null
          && !ours.containsKey(KIND)
          && !ours.containsKey(SHORT_FORM)) {
        // Some players append the manifest's query to the links in it, where ours must win.
        throw new HttpFailure(400, pair[0] + " is given twice");
      }
    }
    return new Request(path, String.join("&", others), ours);
  }

  private static boolean isOurs(String name) {
    return name.equals(KBPS) || name.equals("sf") || name.startsWith("sf_");
  }

  /** Reads a number of kbit/s, or a rate with its unit. */
  public static int parseKbps(String text) {
    String rate = text.strip();
    try {
      double kbps =
          rate.matches("\\d{1,9}(\\.\\d+)?")
              ? Double.parseDouble(rate)
              : BitRate.parse(rate).kbps();
      if (kbps >= 1 && kbps <= MAX_KBPS) {
        return (int) kbps;
      }
    } catch (IllegalArgumentException e) {
      // The message below says what is wanted here.
    }
    throw new IllegalArgumentException(
        "'" + text + "' is not a number of kbit/s from 1 to " + MAX_KBPS);
  }

  /** The rate asked for; 0 if there is none, or if it is left to the proxy. */
  public int kbps() {
    return has(KBPS) && !isAuto() ? get(KBPS, Request::parseKbps) : 0;
  }

  public boolean isAuto() {
    return parameters.getOrDefault(KBPS, "").strip().equalsIgnoreCase(AUTO);
  }

  /** The highest rate that the response may have; 0 if the request sets none. */
  public int topKbps() {
    return isAuto() && has(TOP) ? get(TOP, Request::parseKbps) : kbps();
  }

  /** False for a URL whose only parameters of ours are its signature. */
  public boolean asksForAdaptation() {
    return has(KBPS) || has(QUALITY) || has(KIND);
  }

  public boolean has(String name) {
    return parameters.containsKey(name);
  }

  /** One of our parameters, parsed. Fails with 400 if it is missing or malformed. */
  public <T> T get(String name, Function<String, T> parser) {
    return find(name, parser).orElseThrow(() -> new HttpFailure(400, name + " is missing"));
  }

  /** As {@link #get}, for an optional parameter. */
  public <T> Optional<T> find(String name, Function<String, T> parser) {
    try {
      return Optional.ofNullable(parameters.get(name)).map(parser);
    } catch (IllegalArgumentException e) {
      throw new HttpFailure(
          400, name + ": " + (name.equals(KBPS) ? e.getMessage() : "is not valid"));
    }
  }

  /** The same request, with one of our parameters changed. */
  public Request with(String name, Object value) {
    Map<String, String> changed = new TreeMap<>(parameters);
    changed.put(name, value.toString());
    return new Request(path, originQuery, changed);
  }

  public Request without(String name) {
    Map<String, String> rest = new TreeMap<>(parameters);
    rest.remove(name);
    return new Request(path, originQuery, rest);
  }

  public String originTarget() {
    return Urls.withParameters(path, originQuery);
  }

  /** The name for messages. It leaves out the query, which may hold secrets. */
  public String name() {
    return Urls.decode(path);
  }

  /** The path without its last slash and what follows that. */
  public String parentPath() {
    return path.substring(0, path.lastIndexOf('/'));
  }

  /** In lower case and without the dot. */
  public String extension() {
    return extensionOf(path);
  }

  public static String extensionOf(String path) {
    int dot = path.lastIndexOf('.');
    return dot < path.lastIndexOf('/') || dot < 0
        ? ""
        : path.substring(dot + 1).toLowerCase(Locale.ROOT);
  }
}
