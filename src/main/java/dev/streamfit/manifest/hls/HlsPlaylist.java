package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.Urls;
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
  /** The error for a text that is neither an HLS playlist nor an MPD. */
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

  /** Parses a playlist fetched from an absolute URL. Messages call it {@code name}. */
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
    for (int at : linesOf(DEFINE)) {
      String parameter = attributes(at).get("QUERYPARAM");
      String hidden = parameter.isEmpty() ? null : hiddenQuery.get(parameter);
      if (hidden != null && Urls.parameter(url, parameter).isEmpty()) {
        set(at, new AttributeList("").withQuoted("NAME", parameter).withQuoted("VALUE", hidden));
      }
      variables.define(attributes(at), url, imported);
    }
  }

  public static HlsPlaylist emptyMaster() {
    return new HlsPlaylist("master.m3u8", "", "#EXTM3U\n#EXT-X-VERSION:3\n");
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
        .filter(at -> isUrl(at) || line(at).startsWith("#EXT-X-"))
        .mapToObj(at -> isUrl(at) ? line(at) : attributes(at).get("URI"))
        .flatMap(reference -> variables.firstUnknownIn(reference).stream())
        .findFirst();
  }

  /** Replaces each URL with {@code rewrite(playlistUrl, reference)}. */
  public void rewriteUrls(BinaryOperator<String> rewrite) {
    for (int at = 0; at < size(); at++) {
      if (isUrl(at)) {
        String reference = lines.get(at).strip();
        String changed = rewrittenUrl(reference, rewrite);
        if (!changed.equals(reference)) {
          set(at, changed);
        }
      } else if (tag(at).equals(DEFINE)) {
        rewriteDefinition(at, rewrite);
      } else if (tag(at).startsWith("#EXT") && !tag(at).equals("#EXTINF")) {
        for (String attribute : URL_ATTRIBUTES) {
          String reference = attributes(at).get(attribute);
          String changed = reference.isEmpty() ? reference : rewrittenUrl(reference, rewrite);
          if (!changed.equals(reference)) {
            set(at, attributes(at).withQuoted(attribute, changed));
          }
        }
      }
    }
  }

  /** Variable references are kept unless the URL that they expand to has to change. */
  private String rewrittenUrl(String reference, BinaryOperator<String> rewrite) {
    String filled = variables.substitute(reference).orElse(reference);
    String changed = rewrite.apply(url, filled);
    return changed.equals(filled) ? reference : changed;
  }

  /** A master's variable may be the prefix of URLs in the playlists that import it. */
  private void rewriteDefinition(int at, BinaryOperator<String> rewrite) {
    String value = attributes(at).get("VALUE");
    if (isMaster()
        && (value.matches("(?i)https?://[^?]+")
            || (value.matches("/[^/?][^?]*") && mayStartUrls(attributes(at).get("NAME"))))) {
      String slash = value.endsWith("/") ? "" : "/";
      String folder = rewrite.apply(url, value + slash);
      if (folder.startsWith("/") && folder.endsWith("/")) {
        String prefix = folder.substring(0, folder.length() - slash.length());
        set(at, attributes(at).withQuoted("VALUE", prefix));
      }
    }
  }

  /** A path is no prefix if another variable holds a host, or if it is used in mid-URL. */
  private boolean mayStartUrls(String variable) {
    return variables.values().values().stream().noneMatch(value -> value.contains("://"))
        && !Pattern.compile("[^\\s\"]" + Pattern.quote("{$" + variable + "}"))
            .matcher(toString())
            .find();
  }

  /** The absolute URL of the side file with its segments' quality, if it names one. */
  public Optional<String> qualityUrl() {
    return linesOf(SegmentQuality.TAG).stream()
        .findFirst()
        .map(at -> resolve(attributes(at).get("URI")));
  }

  /** Names that side file, in a tag that players skip. It moves lines, so it is the last edit. */
  public void setQualityUrl(String reference) {
    linesOf(SegmentQuality.TAG).forEach(this::remove);
    // Ahead of a master's last variant, which is an added one, so the origin's lines stay together.
    int place =
        IntStream.range(1, size())
            .filter(at -> tag(at).equals("#EXT-X-STREAM-INF") || tag(at - 1).startsWith("#EXTM3U"))
            .max()
            .orElse(size());
    lines.add(place, SegmentQuality.TAG + ":URI=\"" + reference + '"');
    endings.add(place, endings.stream().filter(end -> !end.isEmpty()).findFirst().orElse("\n"));
  }

  String name() {
    return name;
  }

  int size() {
    return lines.size();
  }

  /** The numbers of the lines that have a tag. */
  List<Integer> linesOf(String tag) {
    return IntStream.range(0, size()).filter(at -> tag(at).equals(tag)).boxed().toList();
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

  /** The text before the colon, in upper case. */
  String tag(int at) {
    return line(at).split(":", 2)[0].strip().toUpperCase(Locale.ROOT);
  }

  /** The text after the colon. */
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
