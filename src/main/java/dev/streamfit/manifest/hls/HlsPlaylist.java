package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.dash.Mpd;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** An HLS playlist, edited line by line so that whatever is not understood survives. */
public final class HlsPlaylist {
  /** What is said of a text that neither this class nor {@link Mpd} recognises. */
  public static final String NOT_A_MANIFEST =
      "is not a playlist or an MPD: line 1 must be #EXTM3U, or start the XML of an <MPD>";

  private static final String DEFINE = "#EXT-X-DEFINE";
  private static final List<String> URL_ATTRIBUTES =
      List.of("URI", "SERVER-URI", "X-ASSET-URI", "X-ASSET-LIST", "X-URI");

  private final String name;
  private final String url;
  private final List<String> lines = new ArrayList<>();
  private final List<String> endings = new ArrayList<>();
  private final PlaylistVariables variables = new PlaylistVariables();

  /**
   * Reads the playlist that was found at the absolute {@code url}, and that messages call {@code
   * name}.
   */
  public HlsPlaylist(String name, String url, String text) {
    this(name, url, text, Map.of(), Map.of());
  }

  /**
   * As above, with the variables that come from outside it.
   *
   * @param imported those of its master playlist
   * @param hiddenQuery parameters that it was fetched with, but that the player's URL lacks. A tag
   *     that asks for one is given the value.
   */
  public HlsPlaylist(
      String name,
      String url,
      String text,
      Map<String, String> imported,
      Map<String, String> hiddenQuery) {
    this.name = name;
    this.url = url;
    Matcher line = Pattern.compile("([^\\r\\n]*+)(\\r\\n|\\r|\\n|$)").matcher(text);
    while (line.find() && line.start() < text.length()) {
      lines.add(line.group(1));
      endings.add(line.group(2));
    }
    for (int at = 0; at < size(); at++) {
      if (tag(at).equals(DEFINE)) {
        String parameter = attributes(at).get("QUERYPARAM");
        String hidden = parameter.isEmpty() ? null : hiddenQuery.get(parameter);
        if (hidden != null && Urls.parameter(url, parameter).isEmpty()) {
          set(at, new AttributeList("").withQuoted("NAME", parameter).withQuoted("VALUE", hidden));
        }
        variables.define(attributes(at), url, imported);
      }
    }
  }

  /** Whether a text starts like a playlist. */
  public static boolean recognises(String text) {
    return text.lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty())
        .takeWhile(line -> line.startsWith("#"))
        .anyMatch(line -> line.toUpperCase(Locale.ROOT).startsWith("#EXTM3U"));
  }

  public boolean isMaster() {
    return has("#EXT-X-STREAM-INF");
  }

  public Map<String, String> variables() {
    return variables.values();
  }

  /** The first variable that it uses and has no value for. */
  public Optional<String> unknownVariable() {
    return IntStream.range(0, size())
        .mapToObj(
            at ->
                isUrl(at)
                    ? line(at)
                    : line(at).startsWith("#EXT-X-") ? attributes(at).get("URI") : "")
        .flatMap(reference -> variables.firstUnknownIn(reference).stream())
        .findFirst();
  }

  /** Replaces each URL with what {@code relink} makes of the playlist's URL and the reference. */
  public void rewriteUrls(BinaryOperator<String> relink) {
    for (int at = 0; at < size(); at++) {
      if (isUrl(at)) {
        String reference = lines.get(at).strip();
        String changed = rewrittenUrl(reference, relink);
        if (!changed.equals(reference)) {
          set(at, changed);
        }
      } else if (tag(at).equals(DEFINE)) {
        rewriteDefinition(at, relink);
      } else if (tag(at).startsWith("#EXT") && !tag(at).equals("#EXTINF")) {
        for (String attribute : URL_ATTRIBUTES) {
          String reference = attributes(at).get(attribute);
          String changed = reference.isEmpty() ? reference : rewrittenUrl(reference, relink);
          if (!changed.equals(reference)) {
            set(at, attributes(at).withQuoted(attribute, changed));
          }
        }
      }
    }
  }

  /** Variables stay unless the URL that they make has to change. */
  private String rewrittenUrl(String reference, BinaryOperator<String> relink) {
    String filled = variables.substitute(reference).orElse(reference);
    String changed = relink.apply(url, filled);
    return changed.equals(filled) ? reference : changed;
  }

  /** A master's variable may be the start of the URLs in playlists that import it. */
  private void rewriteDefinition(int at, BinaryOperator<String> relink) {
    String value = attributes(at).get("VALUE");
    if (isMaster()
        && (value.matches("(?i)https?://[^?]+")
            || (value.matches("/[^/?][^?]*") && mayStartUrls(attributes(at).get("NAME"))))) {
      String slash = value.endsWith("/") ? "" : "/";
      String folder = relink.apply(url, value + slash);
      if (folder.startsWith("/") && folder.endsWith("/")) {
        set(
            at,
            attributes(at)
                .withQuoted("VALUE", folder.substring(0, folder.length() - slash.length())));
      }
    }
  }

  /**
   * A path is not the start of URLs if another variable is a host for it, or if it follows
   * something here.
   */
  private boolean mayStartUrls(String variable) {
    return variables.values().values().stream().noneMatch(value -> value.contains("://"))
        && !Pattern.compile("[^\\s\"]" + Pattern.quote("{$" + variable + "}"))
            .matcher(toString())
            .find();
  }

  /** The absolute URL of the side file with its segments' quality, if it names one. */
  public Optional<String> qualityUrl() {
    return IntStream.range(0, size())
        .filter(at -> tag(at).equals(SegmentQuality.TAG))
        .mapToObj(at -> resolve(attributes(at).get("URI")))
        .findFirst();
  }

  /** Names that side file, in a tag that players skip. It moves lines, so it is the last edit. */
  public void setQualityUrl(String reference) {
    IntStream.range(0, size())
        .filter(at -> tag(at).equals(SegmentQuality.TAG))
        .forEach(this::remove);
    // Ahead of a master's last variant, which is an added one, so the origin's lines stay together.
    int place =
        IntStream.range(1, size())
            .filter(at -> tag(at).equals("#EXT-X-STREAM-INF") || tag(at - 1).startsWith("#EXTM3U"))
            .max()
            .orElse(size());
    lines.add(
        place,
        SegmentQuality.TAG + ":" + new AttributeList("").withQuoted("URI", reference).text());
    endings.add(
        place, endings.stream().filter(ending -> !ending.isEmpty()).findFirst().orElse("\n"));
  }

  String name() {
    return name;
  }

  int size() {
    return lines.size();
  }

  boolean has(String tag) {
    return IntStream.range(0, size()).anyMatch(at -> tag(at).equals(tag));
  }

  boolean isUrl(int at) {
    return !lines.get(at).isBlank() && !lines.get(at).strip().startsWith("#");
  }

  String line(int at) {
    return lines.get(at).strip();
  }

  /** What stands before the colon, in upper case. */
  String tag(int at) {
    String line = line(at);
    int colon = line.indexOf(':');
    return (colon < 0 ? line : line.substring(0, colon)).strip().toUpperCase(Locale.ROOT);
  }

  /** What stands after the colon. */
  String value(int at) {
    String line = line(at);
    int colon = line.indexOf(':');
    return colon < 0 ? "" : line.substring(colon + 1);
  }

  AttributeList attributes(int at) {
    return new AttributeList(value(at));
  }

  /** The absolute URL of a reference; empty if it needs a variable that only the player has. */
  String resolve(String reference) {
    return variables.substitute(reference).map(filled -> Urls.resolve(url, filled)).orElse("");
  }

  void set(int at, String line) {
    lines.set(at, line);
  }

  void set(int at, AttributeList attributes) {
    set(at, tag(at) + ":" + attributes.text());
  }

  /** Empties a line and its ending, so that the others keep their numbers. */
  void remove(int at) {
    lines.set(at, "");
    endings.set(at, "");
  }

  void append(String line) {
    String ending = endings.get(0).isEmpty() ? "\n" : endings.get(0);
    int last = size() - 1;
    if (endings.get(last).isEmpty() && !lines.get(last).isEmpty()) {
      endings.set(last, ending);
    }
    lines.add(line);
    endings.add(ending);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < size(); at++) {
      text.append(lines.get(at)).append(endings.get(at));
    }
    return text.toString();
  }
}
